#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace pbrbake {

inline constexpr int max_key_parts = 32;

struct TomlText {
  std::string text;
  /// The line of a dotted key with more parts than that. toml++ limits only the nesting of values.
  std::optional<std::size_t> too_deep_at{};
};

/// In one-line strings, makes a backslash stand for itself, as in a path from Windows, unless it
/// escapes another, a quote or a Unicode number. Lines keep their numbers.
[[nodiscard]] TomlText prepare_toml(std::string_view content);

}  // namespace pbrbake
