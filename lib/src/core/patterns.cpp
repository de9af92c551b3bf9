#include "core/patterns.h"

#include "core/text.h"
#include "platform/files.h"

namespace pbrbake {
namespace {

bool bytes_match(std::string_view pattern, std::string_view name) {
  // On a mismatch, the last star takes one more byte.
  std::size_t at = 0;
  std::size_t star = std::string_view::npos;
  std::size_t taken = 0;
  for (std::size_t i = 0; i < name.size();) {
    if (at < pattern.size() && pattern[at] == '*') {
      star = ++at;
      taken = i;
    } else if (at < pattern.size() && (pattern[at] == '?' || pattern[at] == name[i])) {
      ++i;
      while (pattern[at] == '?' && i < name.size() && (name[i] & 0xC0) == 0x80) ++i;
      ++at;
    } else if (star != std::string_view::npos) {
      at = star;
      i = ++taken;
    } else {
      return false;
    }
  }
  return pattern.find_first_not_of('*', at) == std::string_view::npos;
}

}  // namespace

std::pair<std::string_view, std::string_view> first_and_rest(std::string_view path) {
  const std::size_t slash = path.find('/');
  return {path.substr(0, slash), slash == std::string_view::npos ? "" : path.substr(slash + 1)};
}

bool matches_name(std::string_view pattern, std::string_view name, PatternRules rules) {
  if (!rules.hidden && (name.empty() || name.starts_with('.')) && pattern.find_first_of("*?") == 0)
    return false;
  return rules.any_case ? bytes_match(folded_name(lower_case(std::string(pattern))),
                                      folded_name(lower_case(std::string(name))))
                        : bytes_match(pattern, name);
}

bool matches_path(std::string_view pattern, std::string_view path, PatternRules rules) {
  if (pattern.empty() || path.empty()) return pattern.empty() && path.empty();
  const auto [wanted, more] = first_and_rest(pattern);
  const auto [name, rest] = first_and_rest(path);
  if (wanted != "**") return matches_name(wanted, name, rules) && matches_path(more, rest, rules);
  return matches_path(more, path, rules) ||
         (matches_name("*", name, rules) &&
          (rest.empty() ? more.empty() : matches_path(pattern, rest, rules)));
}

}  // namespace pbrbake
