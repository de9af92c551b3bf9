#include "warnings.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <set>

namespace pbrbake::cli {
namespace {

constexpr std::size_t most_files_named = 5;

/// The same for warnings that are said as one.
std::string kind_of(const Diagnostic& warning) {
  return fmt::format("{}\n{}\n{}", warning.code, warning.subject.empty() ? warning.finding : "",
                     warning.advice);
}

std::string as_one(const std::vector<Diagnostic>& alike) {
  const Diagnostic& first = alike.front();
  const std::string advice = first.advice.empty() ? "" : '\n' + first.advice;
  std::set<std::string> files;
  for (const Diagnostic& warning : alike) files.insert(warning.subject);
  if (std::ranges::count(alike, first.finding, &Diagnostic::finding) < std::ssize(alike)) {
    // The words that all findings start with are said once.
    std::string start = first.finding;
    for (const Diagnostic& warning : alike)
      start.erase(std::ranges::mismatch(start, warning.finding).in1, start.end());
    start.resize(start.rfind(' ') + 1);
    std::string text = fmt::format("{} times: {}...", alike.size(), start);
    for (const Diagnostic& warning : alike)
      text += fmt::format("\n  {}: {}", warning.subject, warning.finding.substr(start.size()));
    return text + advice;
  }
  if (files.size() == 1) {
    return first.subject + (first.subject.empty() ? "" : ": ") + first.finding +
           (alike.size() > 1 ? fmt::format(" ({} times)", alike.size()) : "") + advice;
  }
  const auto end = std::next(files.begin(),
                             static_cast<std::ptrdiff_t>(std::min(files.size(), most_files_named)));
  return fmt::format("{} files ({}{}): {}{}", files.size(), fmt::join(files.begin(), end, ", "),
                     end == files.end() ? "" : ", ...", first.finding, advice);
}

}  // namespace

std::vector<std::string> without_repeats(const std::vector<Diagnostic>& diagnostics) {
  std::vector<std::string> in_order;
  std::map<std::string, std::vector<Diagnostic>> by_kind;
  for (Diagnostic warning : diagnostics) {
    if (warning.is_error) continue;
    warning.finding = Diagnostic::worded(warning.finding);
    warning.advice = Diagnostic::worded(warning.advice);
    if (!by_kind.contains(kind_of(warning))) in_order.push_back(kind_of(warning));
    by_kind[kind_of(warning)].push_back(warning);
  }
  for (std::string& kind : in_order) kind = as_one(by_kind[kind]);
  return in_order;
}

}  // namespace pbrbake::cli
