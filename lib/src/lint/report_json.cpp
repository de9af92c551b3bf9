#include <nlohmann/json.hpp>

#include "lint/reports.h"
#include "lint/rule.h"
#include "pbrbake/version.h"

namespace pbrbake {
namespace {

using OrderedJson = nlohmann::ordered_json;

std::string dump(const OrderedJson& json) {
  return json.dump(2, ' ', false, OrderedJson::error_handler_t::replace) + '\n';
}

OrderedJson finding_json(const Finding& finding) {
  OrderedJson json = {{"rule", finding.rule},
                      {"severity", name_of(finding.severity)},
                      {"file", finding.file.generic_string()}};
  if (!finding.part.empty()) json["part"] = finding.part;
  json.update({{"role", finding.role},
               {"material", finding.material},
               {"fraction", finding.fraction},
               {"worst", finding.worst}});
  json["at"] =
      finding.at ? OrderedJson{{"x", (*finding.at)[0]}, {"y", (*finding.at)[1]}} : OrderedJson();
  json.update({{"allowed", finding.allowed}, {"message", finding.message}});
  if (!finding.overlay.empty()) json["overlay"] = finding.overlay.generic_string();
  if (finding.standing != Standing::open) json["standing"] = name_of(finding.standing);
  if (finding.standing == Standing::waived) json["reason"] = finding.reason;
  return json;
}

OrderedJson files_json(const std::vector<SkippedFile>& files) {
  OrderedJson json = OrderedJson::array();
  for (const auto& [file, reason, cause] : files)
    json.push_back({{"file", file.generic_string()}, {"reason", reason}});
  return json;
}

OrderedJson sarif_locations(const std::filesystem::path& file) {
  std::string uri = file.is_absolute() ? "file://" : "";
  for (const unsigned char c : file.generic_string()) {
    const bool plain =
        c < 0x80 && (std::isalnum(c) != 0 || c == '/' || c == '.' || c == '-' || c == '_');
    uri += plain ? std::string(1, static_cast<char>(c)) : fmt::format("%{:02X}", c);
  }
  // Viewers such as GitHub's want a line, even in a picture.
  return OrderedJson::array(
      {{{"physicalLocation",
         {{"artifactLocation", {{"uri", uri}}}, {"region", {{"startLine", 1}}}}}}});
}

/// SARIF gives braces and brackets a meaning in messages.
OrderedJson sarif_text(std::string_view text) {
  std::string plain;
  for (const char c : text) {
    if (c == '{' || c == '}') plain += c;
    if (c == '[' || c == ']') plain += '\\';
    plain += c;
  }
  return {{"text", plain}};
}

OrderedJson sarif_result(const Finding& finding) {
  OrderedJson suppressions = OrderedJson::array();  // SARIF wants them in all results or in none.
  if (finding.standing == Standing::fixed)
    suppressions.push_back({{"kind", "external"}, {"justification", name_of(finding.standing)}});
  return {
      {"ruleId", finding.rule},
      {"ruleIndex", &rule_named(finding.rule) - all_rules().data()},
      {"level", name_of(finding.severity)},
      {"message",
       sarif_text(finding.part.empty() ? finding.message : finding.part + ": " + finding.message)},
      {"locations", sarif_locations(finding.file)},
      {"properties",
       {{"material", finding.material}, {"fraction", finding.fraction}, {"worst", finding.worst}}},
      {"suppressions", suppressions}};
}

}  // namespace

OrderedJson lint_json(const LintResult& result) {
  const OrderedJson none = OrderedJson::array();
  OrderedJson json = {{"version", 1},
                      {"findings", none},
                      {"suppressed", none},
                      {"skipped", files_json(result.skipped)},
                      {"unreadable", files_json(result.unreadable)},
                      {"materials", none},
                      {"files", none}};
  for (const Finding& finding : result.findings) {
    json[finding.standing == Standing::open ? "findings" : "suppressed"].push_back(
        finding_json(finding));
  }
  for (const CheckedMaterial& material : result.materials) {
    OrderedJson maps = none;
    for (const MapUse& map : material.maps) {
      maps.push_back({{"role", map.role}, {"file", map.file.generic_string()}});
      if (!map.part.empty()) maps.back()["part"] = map.part;
    }
    json["materials"].push_back(
        {{"name", material.name}, {"workflow", material.workflow}, {"maps", maps}});
    if (!material.file.empty()) json["materials"].back()["file"] = material.file.generic_string();
    if (const auto density = material.texel_density)
      json["materials"].back()["texel_density"] = *density;
  }
  for (const std::filesystem::path& file : result.written)
    json["files"].push_back(file.generic_string());
  return json;
}

std::string json_report(const LintResult& result) {
  return dump(lint_json(result));
}

std::string sarif_report(const LintResult& result) {
  OrderedJson rules = OrderedJson::array();
  for (const Rule& rule : all_rules()) {
    rules.push_back({{"id", rule.name},
                     {"shortDescription", {{"text", with_thresholds(rule.checks)}}},
                     {"fullDescription", {{"text", rule.why}}},
                     {"help", {{"text", rule.mend}, {"markdown", explain_rule(rule.name)}}},
                     {"defaultConfiguration", {{"level", name_of(rule.severity)}}}});
  }
  OrderedJson results = OrderedJson::array();
  for (const Finding& finding : result.findings) {
    // GitHub shows a result as open even if it has a suppression.
    if (finding.standing != Standing::waived && finding.standing != Standing::baselined)
      results.push_back(sarif_result(finding));
  }
  OrderedJson notices = OrderedJson::array();
  for (const auto& [level, files] :
       {std::pair{"note", &result.skipped}, {"error", &result.unreadable}}) {
    for (const auto& [file, reason, cause] : *files) {
      notices.push_back({{"level", level},
                         {"message", sarif_text(reason)},
                         {"locations", sarif_locations(file)}});
    }
  }
  // The run counts as successful with unreadable files too, or GitHub would take none of its
  // results.
  const OrderedJson run = {
      {"tool", {{"driver", {{"name", "pbrbake"}, {"version", version()}, {"rules", rules}}}}},
      {"invocations", OrderedJson::array({{{"executionSuccessful", true},
                                           {"toolExecutionNotifications", notices}}})},
      {"results", results}};
  return dump({{"$schema", "https://json.schemastore.org/sarif-2.1.0.json"},
               {"version", "2.1.0"},
               {"runs", OrderedJson::array({run})}});
}

}  // namespace pbrbake
