#include "lint/baseline.h"

#include <nlohmann/json.hpp>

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
      entries_[{one.at("file"), one.value("part", ""), one.at("rule")}] = {*severity,
                                                                           one.at("fraction")};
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

bool Baseline::knows(const Finding& finding) const {
  const auto found = entries_.find({relative(finding.file), finding.part, finding.rule});
  return found != entries_.end() && finding.severity <= found->second.severity &&
         finding.fraction <= found->second.fraction + growth_allowed;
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
  std::erase_if(entries_, [&](const auto& entry) { return checked.contains(entry.first[0]); });
  for (const Finding& finding : result.findings) {
    if (finding.standing == Standing::waived) continue;
    entries_[{relative(finding.file), finding.part, finding.rule}] = {
        finding.severity, std::round(1e4 * finding.fraction) / 1e4};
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
    lines += (lines.empty() ? "\n  " : ",\n  ") + one.dump();
  }
  const std::string text =
      fmt::format("{{\"version\": {}, \"findings\": [{}\n]}}\n", current_version, lines);
  files.add(file_, {as_bytes(text)});
}

}  // namespace pbrbake
