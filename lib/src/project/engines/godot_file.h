#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace pbrbake {

/// A heading in square brackets, and the lines under it. It refers to the file's text.
struct GodotSection {
  using Pairs = std::vector<std::pair<std::string_view, std::string_view>>;

  /// The heading's first word, such as `node` or `sub_resource`.
  std::string_view tag{};
  /// Keys, and values as they are written.
  Pairs attributes{};
  Pairs properties{};

  /// Without its quotes. Empty if there is none.
  [[nodiscard]] std::string attribute(std::string_view key) const;
  /// As it is written. Empty if there is none.
  [[nodiscard]] std::string_view property(std::string_view key) const;
  /// `true` is 1, and `false` 0.
  [[nodiscard]] float number(std::string_view key, float otherwise = 0) const;
  [[nodiscard]] std::optional<std::array<float, 4>> colour(std::string_view key) const;
};

inline constexpr std::size_t max_godot_sections = 1 << 20;

/// A .tres, .tscn or .import file of Godot 3 or 4. Throws Error with the cause alone.
[[nodiscard]] std::vector<GodotSection> read_godot(std::string_view text);

/// Without its quotes and escapes.
[[nodiscard]] std::string godot_string(std::string_view value);

/// The id of each `ExtResource(…)` in a value.
[[nodiscard]] std::vector<std::string> external_ids(std::string_view value);

/// The entries of a value in braces. Throws Error if one does not end.
[[nodiscard]] GodotSection::Pairs godot_dictionary(std::string_view value);

}  // namespace pbrbake
