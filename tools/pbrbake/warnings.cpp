#include "warnings.h"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <map>
#include <set>

namespace pbrbake::cli {
namespace {

constexpr std::size_t most_files_named = 5;

/// A warning has the form "FILE: FINDING\nADVICE", in which the file and the advice may be missing.
struct Warning {
  std::string file;
  std::string finding;
  std::string advice;

  explicit Warning(const std::string& text) {
    const std::size_t colon = text.find(": ");
    const std::string extension = std::filesystem::path(text.substr(0, colon)).extension().string();
    if (colon != std::string::npos && !extension.empty() &&
        extension.find(' ') == std::string::npos)
      file = text.substr(0, colon);
    const std::string rest = text.substr(file.empty() ? 0 : colon + 2);
    finding = rest.substr(0, rest.find('\n'));
    advice = rest.substr(finding.size());
  }

  /// The same for warnings that are said as one: their words up to a colon, without the figures.
  [[nodiscard]] std::string kind() const {
    if (file.empty()) return finding + advice;
    std::string words = finding.substr(0, finding.find(": "));
    std::erase_if(words, [](char c) { return c == '.' || (c >= '0' && c <= '9'); });
    return ':' + words + advice;
  }
};

std::string as_one(const std::vector<Warning>& alike) {
  const Warning& first = alike.front();
  std::set<std::string> files;
  for (const Warning& warning : alike) files.insert(warning.file);
  if (std::ranges::count(alike, first.finding, &Warning::finding) < std::ssize(alike)) {
    // The words that all findings start with are said once.
    std::string start = first.finding;
    for (const Warning& warning : alike)
      start.erase(std::ranges::mismatch(start, warning.finding).in1, start.end());
    start.resize(start.rfind(' ') + 1);
    std::string text = fmt::format("{} times: {}...", alike.size(), start);
    for (const Warning& warning : alike)
      text += fmt::format("\n  {}: {}", warning.file, warning.finding.substr(start.size()));
    return text + first.advice;
  }
  if (files.size() == 1) {
    return first.file + (first.file.empty() ? "" : ": ") + first.finding +
           (alike.size() > 1 ? fmt::format(" ({} times)", alike.size()) : "") + first.advice;
  }
  const auto end = std::next(files.begin(),
                             static_cast<std::ptrdiff_t>(std::min(files.size(), most_files_named)));
  return fmt::format("{} files ({}{}): {}{}", files.size(), fmt::join(files.begin(), end, ", "),
                     end == files.end() ? "" : ", ...", first.finding, first.advice);
}

}  // namespace

std::vector<std::string> without_repeats(const std::vector<std::string>& warnings) {
  std::vector<std::string> in_order;
  std::map<std::string, std::vector<Warning>> by_kind;
  for (const std::string& text : warnings) {
    const Warning warning(text);
    if (!by_kind.contains(warning.kind())) in_order.push_back(warning.kind());
    by_kind[warning.kind()].push_back(warning);
  }
  for (std::string& kind : in_order) kind = as_one(by_kind[kind]);
  return in_order;
}

}  // namespace pbrbake::cli
