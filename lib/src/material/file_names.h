#pragma once

#include "material/material.h"

namespace pbrbake {

/// `*` stands for the material's name. No slots means that such files are to be left alone.
struct NamePattern {
  std::string pattern;
  std::vector<Slot> slots;
};

/// A project's own ways of naming.
struct Naming {
  std::vector<NamePattern> patterns{};
  /// For normal maps whose names do not say.
  bool green_down = false;
};

/// One way to take a file's name.
struct Reading {
  /// The same for all files of a material.
  std::string key{};
  std::string material{};
  /// The resolution and other tags, which tell versions of one map apart.
  std::string variant{};
  /// A number after the role. Maps with different ones do not belong together.
  std::string number{};
  std::vector<Slot> slots{};
  /// Where the role stands in the name: from and up to. Unset if it does not.
  std::optional<std::array<std::size_t, 2>> role_place{};
  /// An albedo that is named as in the specular workflow.
  bool diffuse = false;
  /// To be believed only beside other maps of the same material.
  bool weak = false;
  /// The role stands first. Such readings are weak, but count as votes for each other.
  bool leading = false;
  bool ignored = false;
};

/// The likeliest first. The last is weak: the whole name as that of a material, and this its
/// albedo.
[[nodiscard]] std::vector<Reading> readings_of(const std::filesystem::path& file,
                                               const Naming& naming);

/// The file's name with `word` for its role, or after it if it has none.
[[nodiscard]] std::filesystem::path with_role(const std::filesystem::path& file,
                                              std::string_view word);
/// Its name with `gl` for `dx` and the reverse, if it says which way green points.
[[nodiscard]] std::filesystem::path with_green_flipped(const std::filesystem::path& file);

/// Takes "roughness" or "normal-dx", and "g" or nothing. Throws Error, listing what it knows.
[[nodiscard]] Slot parse_slot(std::string_view role, std::string_view channel);
/// "albedo", "roughness:g" or "normal-dx"
[[nodiscard]] std::string slot_text(const Slot& slot);

[[nodiscard]] bool is_picture_name(const std::filesystem::path& file);
[[nodiscard]] bool is_gltf_name(const std::filesystem::path& file);

}  // namespace pbrbake
