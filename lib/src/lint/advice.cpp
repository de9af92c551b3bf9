#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "core/text.h"
#include "lint/reports.h"
#include "lint/rule.h"

namespace pbrbake {
namespace {

namespace fs = std::filesystem;

/// The file that a waiver belongs in, whether or not it exists.
fs::path settings_for(const Finding& finding) {
  if (!finding.settings.empty()) return finding.settings;
  const fs::path inside = full_path(finding.file).lexically_relative(full_path("."));
  return inside.empty() || *inside.begin() == ".." ? finding.file.parent_path() / "pbrbake.toml"
                                                   : "pbrbake.toml";
}

/// A string of TOML that, as a path in the settings, matches this file and no others.
std::string pattern_for(const fs::path& file, const fs::path& settings) {
  std::string pattern;
  const std::string path =
      full_path(file).lexically_proximate(full_path(settings).parent_path()).generic_string();
  // Patterns have no escapes, but ? stands for any character.
  for (const char c : path) {
    pattern +=
        c == '*' || c == '\\' || static_cast<unsigned char>(c) < ' ' || c == '\x7F' ? '?' : c;
  }
  if (pattern.find('/') == std::string::npos || pattern.starts_with('!')) pattern.insert(0, "./");
  // JSON's escapes are TOML's too.
  return nlohmann::json(pattern).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

}  // namespace

std::string lint_advice(const LintResult& result) {
  std::string text;
  for (const Finding& finding : result.findings) {
    if (finding.standing != Standing::open || finding.severity != Severity::error) continue;
    const Rule& rule = rule_named(finding.rule);
    const fs::path settings = settings_for(finding);
    text += fmt::format("\n{} breaks {}.\n", printable(label_of(finding.file, finding.part)),
                        rule.name);
    if (!finding.overlay.empty())
      text += fmt::format("  To see where, open {}\n", printable(finding.overlay.generic_string()));
    text += fmt::format(
        "  To mend it: {}\n  When to waive it: {}\n  To waive it, add this to the end of {}, and "
        "commit that too:\n\n"
        "    [[waivers]]\n    paths = [{}]\n    rules = [\"{}\"]\n    reason = \"Say why here\"\n",
        rule.mend, rule.waive, printable(settings.generic_string()),
        pattern_for(finding.file, settings), rule.name);
  }
  return text;
}

}  // namespace pbrbake
