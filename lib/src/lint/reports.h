#pragma once

#include <nlohmann/json_fwd.hpp>

#include "pbrbake/lint.h"

namespace pbrbake {

[[nodiscard]] nlohmann::ordered_json lint_json(const LintResult& result);
[[nodiscard]] std::string json_report(const LintResult& result);
[[nodiscard]] std::string sarif_report(const LintResult& result);
[[nodiscard]] std::string junit_report(const LintResult& result);
[[nodiscard]] std::string html_report(const LintResult& result);

/// "Decal" for the first material of that name, and "Decal (2)" for the second.
inline std::string numbered(const std::string& name, int number) {
  return number == 1 ? name : name + " (" + std::to_string(number) + ")";
}

/// A file, and the part of it if there is one. Not yet safe to print.
inline std::string label_of(const std::filesystem::path& file, const std::string& part) {
  return part.empty() ? file.generic_string() : file.generic_string() + " (" + part + ")";
}

/// A line for each model whose texel density is known, or one for all if there are many.
[[nodiscard]] std::vector<std::string> density_notes(const LintResult& result);

/// For each rule with open findings, the gravest first: "albedo-too-dark: 2 errors, 1 warning".
[[nodiscard]] std::vector<std::string> findings_by_rule(const LintResult& result);

}  // namespace pbrbake
