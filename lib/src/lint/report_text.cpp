#include <fmt/format.h>
#include <fmt/ranges.h>
#include <algorithm>
#include <map>

#include "core/output_files.h"
#include "core/text.h"
#include "core/wording.h"
#include "lint/reports.h"
#include "lint/rule.h"
#include "project/file_names.h"

namespace pbrbake {
namespace {

std::string unchecked_lines(const LintResult& result, bool all) {
  std::string text;
  for (const auto& [file, reason, cause] : result.skipped) {
    if (all || !result.unrelated.contains(file))
      text += printable(file.generic_string() + ": not checked: " + reason) + '\n';
  }
  for (const auto& [file, reason, cause] : result.unreadable) {
    text += printable(file.generic_string() + ": cannot be read: " + reason) + '\n';
  }
  return text;
}

std::string text_report(const LintResult& result) {
  std::string text;
  for (const Finding& finding : result.findings) {
    if (finding.standing != Standing::open && finding.standing != Standing::fixed) continue;
    text += fmt::format("{}: {}: {}: {}\n", printable(label_of(finding.file, finding.part)),
                        finding.standing == Standing::open ? name_of(finding.severity) : "fixed",
                        finding.rule, finding.message);
  }
  return text + unchecked_lines(result, false);
}

}  // namespace

int count_findings(const LintResult& result, Severity severity) {
  return static_cast<int>(std::ranges::count_if(result.findings, [&](const Finding& one) {
    return one.standing == Standing::open && one.severity == severity;
  }));
}

std::string lint_summary(const LintResult& result) {
  std::string text =
      fmt::format("{} and {} in {}", counted(count_findings(result, Severity::error), "error"),
                  counted(count_findings(result, Severity::warning), "warning"),
                  counted(result.materials.size(), "material"));
  for (const Standing standing : {Standing::fixed, Standing::waived, Standing::baselined}) {
    if (const auto count = std::ranges::count(result.findings, standing, &Finding::standing);
        count > 0)
      text += fmt::format("; {} {}", count, name_of(standing));
  }
  if (!result.skipped.empty())
    text += fmt::format("; {} not checked", counted(result.skipped.size(), "file"));
  if (const auto count = std::ranges::count_if(result.skipped, is_unread_kind, &SkippedFile::file);
      count > 0)
    text += fmt::format(", {} of a kind that lint does not read", count);
  if (!result.unreadable.empty())
    text += fmt::format("; {} unreadable", counted(result.unreadable.size(), "file"));
  return text;
}

std::vector<std::string> density_notes(const LintResult& result) {
  constexpr std::size_t most_lines = 5;
  std::map<std::string, std::vector<double>> densities;
  std::vector<double> all;
  for (const CheckedMaterial& material : result.materials) {
    if (!material.texel_density) continue;
    densities[material.file.generic_string()].push_back(*material.texel_density);
    all.push_back(*material.texel_density);
  }
  if (densities.size() > most_lines) densities = {{counted(densities.size(), "model"), all}};
  std::vector<std::string> lines;
  for (const auto& [name, values] : densities) {
    const std::string least = three_digits(std::ranges::min(values));
    const std::string most = three_digits(std::ranges::max(values));
    lines.push_back(fmt::format("texel density of {}: {} texels a metre", printable(name),
                                least == most ? least : fmt::format("{} to {}", least, most)));
  }
  return lines;
}

std::vector<std::string> findings_by_rule(const LintResult& result) {
  std::map<std::string, std::array<int, 2>> counts;
  for (const Finding& finding : result.findings) {
    if (finding.standing == Standing::open)
      ++counts[finding.rule][finding.severity == Severity::error ? 0 : 1];
  }
  std::vector<std::pair<std::string, std::array<int, 2>>> rules(counts.begin(), counts.end());
  std::ranges::stable_sort(rules, std::greater(), [](const auto& rule) { return rule.second; });
  std::vector<std::string> lines;
  for (const auto& [rule, count] : rules) {
    std::vector<std::string> parts;
    if (count[0] > 0) parts.push_back(counted(count[0], "error"));
    if (count[1] > 0) parts.push_back(counted(count[1], "warning"));
    lines.push_back(fmt::format("{}: {}", rule, fmt::join(parts, ", ")));
  }
  return lines;
}

std::string explain_files(const LintResult& result) {
  std::string text;
  for (const CheckedMaterial& material : result.materials) {
    text += fmt::format("{}: {}\n", printable(material.name),
                        material.workflow == "none"
                            ? "no metallic or specular map, so checked as a non-metal"
                            : material.workflow + " workflow");
    for (const MapUse& map : material.maps)
      text += fmt::format("  {:<14}{}\n", map.role, printable(label_of(map.file, map.part)));
  }
  return text + unchecked_lines(result, true);
}

std::string lint_report(const LintResult& result, ReportFormat format) {
  constexpr std::array writers = {text_report, json_report, sarif_report, junit_report,
                                  html_report};
  return writers.at(static_cast<std::size_t>(format))(result);
}

void save_report(const std::filesystem::path& file, const LintResult& result, ReportFormat format,
                 const Context& context) {
  std::vector<std::filesystem::path> inputs = result.written;
  inputs.insert(inputs.end(), result.baselines.begin(), result.baselines.end());
  for (const CheckedMaterial& material : result.materials) {
    for (const MapUse& map : material.maps) inputs.push_back(map.file);
  }
  for (const auto* files : {&result.skipped, &result.unreadable}) {
    for (const SkippedFile& one : *files) inputs.push_back(one.file);
  }
  write_file(file, lint_report(result, format), std::move(inputs), context);
}

}  // namespace pbrbake
