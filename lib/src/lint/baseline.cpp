#include "lint/baseline.h"

#include <nlohmann/json.hpp>

#include "core/hash.h"
#include "core/report.h"
#include "core/text.h"
#include "io/json_text.h"
#include "scene/material.h"

namespace pbrbake {
namespace {

namespace fs = std::filesystem;
using OrderedJson = nlohmann::ordered_json;

constexpr int current_version = 1;
/// Of the used texels. Saving a JPEG again moves a share by less.
constexpr double growth_allowed = 0.01;
/// In codes, for the same reason. For a budget it is in texels, texels a metre or MiB.
constexpr double worsening_allowed = 4;

/// Unset for a rule that has no one limit.
std::optional<double> excess_of(const Finding& finding) {
  if (!is_among(finding.rule,
                "albedo-too-dark albedo-too-bright metal-too-dark metal-has-albedo "
                "specular-too-low size-over-budget memory-over-budget density-out-of-budget"))
    return std::nullopt;
  return std::round(
      std::max(finding.allowed[0] - finding.worst, finding.worst - finding.allowed[1]));
}

}  // namespace

Baseline::Baseline(fs::path file, bool must_exist, const Context& context)
    : file_(std::move(file)) {
  if (std::error_code ignored; !fs::exists(file_, ignored)) {
    if (must_exist) {
      fail(Fault::cannot_read, "there is no baseline {0}.\nTo make it, pass <write-baseline={0}>.",
           file_);
    }
    return;
  }
  try {
    const OrderedJson json = parse_json<OrderedJson>(read_text(file_, context));
    if (json.at("version") != current_version)
      fail(Fault::unsupported, "this pbrbake reads version {} only", current_version);
    for (const OrderedJson& one : json.at("findings")) {
      const std::optional<Severity> severity =
          from_name<Severity>(one.at("severity").get<std::string>());
      if (!severity) fail(Fault::damaged, "a severity is neither warning nor error");
      Entry& entry = entries_[{one.at("file"), one.value("part", ""), one.at("rule")}];
      entry = {*severity, one.at("fraction"), std::nullopt, one.value("hash", "")};
      if (one.contains("excess")) entry.excess = one.at("excess").get<double>();
      if (!entry.hash.empty()) names_by_hash_[entry.hash].insert(one.at("file").get<std::string>());
    }
  } catch (const OrderedJson::exception& error) {
    const std::string_view text = error.what();
    fail(Fault::damaged, "{} is not a baseline: {}", file_, text.substr(text.find(' ') + 1));
  } catch (const Error& error) {
    fail(Fault::damaged, "cannot read the baseline {}: {}", file_, error);
  }
}

std::string Baseline::relative(const fs::path& file) const {
  return printable(
      full_path(file).lexically_proximate(full_path(file_).parent_path()).generic_string());
}

const std::string& Baseline::hash(const fs::path& file) {
  const auto [entry, fresh] = hashes_.try_emplace(file);
  if (fresh) entry->second = hash_of_file(file);
  return entry->second;
}

std::vector<std::string> Baseline::old_names(const fs::path& file) {
  std::vector<std::string> names;
  if (names_by_hash_.empty()) return names;
  for (const std::string& name : names_by_hash_[hash(file)]) {
    if (std::error_code ignored; !fs::exists(full_path(file_).parent_path() / name, ignored))
      names.push_back(name);
  }
  return names;
}

bool Baseline::knows(const Finding& finding) {
  if (finding.severity == Severity::off) return false;
  const auto accepts = [&](const std::string& file) {
    const auto found = entries_.find({file, finding.part, finding.rule});
    if (found == entries_.end()) return false;
    const Entry& entry = found->second;
    return finding.severity <= entry.severity &&
           finding.fraction <= entry.fraction + growth_allowed &&
           (!entry.excess || excess_of(finding) <= *entry.excess + worsening_allowed);
  };
  const std::string name = relative(finding.file);
  // A file has moved to one place only. Further copies are new.
  const auto moved_from = [&](const std::string& old) {
    return accepts(old) && new_names_.try_emplace(old, name).first->second == name;
  };
  return accepts(name) || std::ranges::any_of(old_names(finding.file), moved_from);
}

void Baseline::update(const LintResult& result) {
  std::set<std::string> checked;
  for (const CheckedMaterial& material : result.materials) {
    const auto unread = [&](const MapUse& map) {
      return std::ranges::count(result.unreadable, map.file, &SkippedFile::file) > 0;
    };
    if (std::ranges::any_of(material.maps, unread)) continue;
    for (const MapUse& map : material.maps) checked.insert(relative(map.file));
  }
  for (const Finding& finding : result.findings) {
    for (const std::string& name : old_names(finding.file)) checked.insert(name);
  }
  std::erase_if(entries_, [&](const auto& entry) { return checked.contains(entry.first[0]); });
  for (const Finding& finding : result.findings) {
    if (finding.standing == Standing::waived) continue;
    entries_[{relative(finding.file), finding.part, finding.rule}] = {
        finding.severity, std::round(1e4 * finding.fraction) / 1e4, excess_of(finding),
        hash(finding.file)};
  }
}

void Baseline::stage(OutputFiles& files) const {
  // One line for each, so that changes merge well.
  std::string lines;
  for (const auto& [key, entry] : entries_) {
    OrderedJson one = {{"file", key[0]},
                       {"part", key[1]},
                       {"rule", key[2]},
                       {"severity", name_of(entry.severity)},
                       {"fraction", entry.fraction}};
    if (key[1].empty()) one.erase("part");
    if (entry.excess) one["excess"] = *entry.excess;
    if (!entry.hash.empty()) one["hash"] = entry.hash;
    lines += (lines.empty() ? "\n  " : ",\n  ") + one.dump();
  }
  const std::string text =
      fmt::format("{{\"version\": {}, \"findings\": [{}\n]}}\n", current_version, lines);
  files.add(file_, {as_bytes(text)});
}

}  // namespace pbrbake
