#pragma once

#include <string_view>
#include <utility>

/// Patterns of file names. `*` is any run of characters within a name, `?` is one character, and
/// the name `**` is any number of folders.
namespace pbrbake {

struct PatternRules {
  bool any_case = false;
  /// Otherwise a wildcard does not match the dot that starts a name.
  bool hidden = false;
};

[[nodiscard]] bool matches_name(std::string_view pattern, std::string_view name,
                                PatternRules rules);
/// Both have forward slashes.
[[nodiscard]] bool matches_path(std::string_view pattern, std::string_view path,
                                PatternRules rules);

/// The first name of a path, and the rest.
[[nodiscard]] std::pair<std::string_view, std::string_view> first_and_rest(std::string_view path);

}  // namespace pbrbake
