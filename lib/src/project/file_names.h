#pragma once

#include <map>

#include "scene/material.h"

namespace pbrbake {

/// `*` stands for the material's name. No slots means that such files are to be left alone.
struct NamePattern {
  std::string pattern;
  std::vector<Slot> slots;
};

/// What each texture of a shader is, by the name of its slot. None means that it is no map.
using ShaderSlots = std::map<std::string, std::vector<Slot>>;

/// A project's own ways of naming.
struct Naming {
  std::vector<NamePattern> patterns{};
  /// For normal maps whose names do not say.
  std::optional<bool> green_down{};
  /// Whether a normal map's alpha is smoothness. Unset leaves it to the texels.
  std::optional<bool> smoothness_in_normals{};
  /// By their names in lower case.
  std::map<std::string, ShaderSlots> shaders{};
};

/// For `Map::doubt`.
inline constexpr std::string_view doubtful_name = "its name does not say so for sure";

/// One way to take a file's name.
struct Reading {
  /// The same for all files of a material.
  std::string key{};
  /// Where each word after the first starts in `key`.
  std::vector<std::size_t> word_starts{};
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
  /// This reading counts only if other maps of the same material lie beside the file.
  bool weak = false;
  /// Whether this name helps to settle an ambiguous name, such as `_D`, of a file beside it.
  bool votes = true;
  /// Its word can mean nothing else.
  bool sure = true;
  /// It comes from the settings.
  bool by_pattern = false;
  bool ignored = false;
};

/// The likeliest first. The last is a weak one: the whole name is a material's, and the file is its
/// albedo.
[[nodiscard]] std::vector<Reading> readings_of(const std::filesystem::path& file,
                                               const Naming& naming);

/// False if its name says that its alpha holds another map, such as smoothness.
[[nodiscard]] bool alpha_may_be_opacity(const std::filesystem::path& file);

/// The file's name with `word` for its role, or after it if it has none.
[[nodiscard]] std::filesystem::path with_role(const std::filesystem::path& file,
                                              std::string_view word);
/// Whether it is named as a normal map of OpenGL's.
[[nodiscard]] bool is_named_green_up(const std::filesystem::path& file);
/// Its name with `gl` for `dx` and the reverse, if it says which way green points.
[[nodiscard]] std::filesystem::path with_green_flipped(const std::filesystem::path& file);

/// Takes "roughness" or "normal-dx", and "g" or nothing. Throws Error, listing what it knows.
[[nodiscard]] Slot parse_slot(std::string_view role, std::string_view channel);
/// "albedo", "roughness:g" or "normal-dx"
[[nodiscard]] std::string slot_text(const Slot& slot);

/// Whether a name has any of `words`, which are in lower case with a space between them.
[[nodiscard]] bool has_word(const std::string& name, std::string_view words);

/// A file of Unity or Godot, or a .mtl or .mtlx, that may hold materials or define them.
[[nodiscard]] bool is_engine_name(const std::filesystem::path& file);
inline bool is_from_engine(const Material& material) {
  return !material.model_files.empty() && is_engine_name(material.model_files[0]);
}
/// A file that may hold textures or materials, but that lint cannot look into.
[[nodiscard]] bool is_unread_kind(const std::filesystem::path& file);
[[nodiscard]] bool is_picture_name(const std::filesystem::path& file);
[[nodiscard]] bool is_gltf_name(const std::filesystem::path& file);

/// The role of its first channel. Unset unless its name can mean nothing else.
[[nodiscard]] std::optional<Role> named_role(const std::filesystem::path& file);
/// As `usage_from_name`, but unset if the name says nothing.
[[nodiscard]] std::optional<Usage> named_usage(const std::filesystem::path& file);

}  // namespace pbrbake
