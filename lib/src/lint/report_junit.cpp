#include <fmt/core.h>
#include <map>

#include "core/text.h"
#include "lint/reports.h"

namespace pbrbake {

// Each file is a test, which its errors fail. Its warnings are its output.
std::string junit_report(const LintResult& result) {
  struct Case {
    std::string rules;
    std::string errors;
    std::string warnings;
    std::string outcome;
  };
  std::map<std::string, Case> cases;
  for (const CheckedMaterial& material : result.materials) {
    for (const MapUse& map : material.maps) cases[label_of(map.file, map.part)];
  }
  for (const Finding& finding : result.findings) {
    if (finding.standing != Standing::open) continue;
    Case& one = cases[label_of(finding.file, finding.part)];
    const bool error = finding.severity == Severity::error;
    (error ? one.errors : one.warnings) +=
        as_markup(
            fmt::format("{}: {}: {}", name_of(finding.severity), finding.rule, finding.message)) +
        '\n';
    if (error) one.rules += (one.rules.empty() ? "" : ", ") + finding.rule;
  }
  for (const auto& [file, reason, cause] : result.skipped) {
    Case& one = cases[file.generic_string()];
    if (one.errors.empty())
      one.outcome = fmt::format("<skipped message=\"{}\"/>", as_markup(reason));
  }
  for (const auto& [file, reason, cause] : result.unreadable) {
    cases[file.generic_string()].outcome =
        fmt::format("<error message=\"{}\"/>", as_markup(reason));
  }

  std::string body;
  std::map<char, int> counts;  // By the first letter of the outcome's element.
  for (auto& [name, one] : cases) {
    if (one.outcome.empty() && !one.errors.empty())
      one.outcome = fmt::format("<failure message=\"{}\">{}</failure>", one.rules, one.errors);
    if (!one.outcome.empty()) ++counts[one.outcome[1]];
    if (!one.warnings.empty())
      one.outcome += fmt::format("<system-out>{}</system-out>", one.warnings);
    body += fmt::format("    <testcase classname=\"pbrbake.lint\" name=\"{}\">{}</testcase>\n",
                        as_markup(name), one.outcome);
  }
  return fmt::format(R"(<?xml version="1.0" encoding="UTF-8"?>
<testsuites>
  <testsuite name="pbrbake lint" tests="{}" failures="{}" errors="{}" skipped="{}">
{}  </testsuite>
</testsuites>
)",
                     cases.size(), counts['f'], counts['e'], counts['s'], body);
}

}  // namespace pbrbake
