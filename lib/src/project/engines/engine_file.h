#pragma once

#include <map>
#include <set>

#include "pbrbake/material.h"
#include "project/engines/unity_file.h"
#include "scene/material.h"

/// The files in which engines keep their materials. Readers take and give full paths, and throw
/// Error with the cause alone.
namespace pbrbake {

inline constexpr std::size_t max_engine_file_bytes = std::size_t{256} << 20;

/// A model in a scene.
struct ModelInstance {
  std::filesystem::path model{};
  /// The nodes that get another material, each with its surface, or -1 for all.
  std::vector<std::pair<std::string, int>> overrides{};
};

/// A material whose shader is not one of the engine's own.
struct CustomMaterial {
  std::string name{};
  /// Unity's guid, or Godot's path.
  std::string shader{};
  /// By the names of their slots.
  std::map<std::string, std::filesystem::path> textures{};
  /// It has a colour that may darken its albedo.
  bool tinted = false;
  /// All of its properties. Null for Godot.
  std::shared_ptr<const UnityFile> values{};
  /// Godot's only.
  std::filesystem::path shader_file{};
};

/// What one file says.
struct EngineFile {
  std::filesystem::path file{};
  /// Their maps' files may not exist.
  std::vector<Material> materials{};
  /// Pictures that it uses, but as no map that is checked, and what they are.
  std::vector<SkippedFile> other_uses{};
  /// Pictures of which it does not say here what they are: those of a shader that is not known, and
  /// those of a model's lit materials.
  std::vector<std::filesystem::path> unknown_uses{};
  /// CustomShaders turns these into the three lists above.
  std::vector<CustomMaterial> custom{};
  /// As in Found.
  std::set<const std::vector<Slot>*> used_shader_slots{};
  std::vector<ModelInstance> instances{};
  /// The materials whose variant it is, and its shader if that was asked for.
  std::vector<std::filesystem::path> parents{};
  /// What Godot knows each picture by, which still holds after the picture is moved.
  std::map<std::filesystem::path, std::string> uids{};
  /// Why it was not understood. Its pictures then go by their names.
  std::optional<Diagnostic> problem{};
  /// The problem is damage, and not just a kind of file that is not read.
  bool broken = false;
};

/// Gathers one material.
class MaterialBuilder {
 public:
  MaterialBuilder(const std::filesystem::path& file, const std::string& name)
      : own_{file, "material '" + name + "'"}, material_{.name = name, .model_files = {file}} {}

  /// Without a picture, the map is a constant.
  Map& add(Slot slot, const std::filesystem::path& picture, Float4 factor = splat(1)) {
    return material_.maps.emplace_back(Map{slot, picture.empty() ? own_ : Source{picture}, factor});
  }
  /// Adds nothing without a picture.
  void add_picture(Slot slot, const std::filesystem::path& picture, Float4 factor = splat(1)) {
    if (!picture.empty()) add(slot, picture, factor);
  }
  /// For an input that is fed by something else than a picture or a constant.
  void add_unknown(Role role) { material_.without_pictures.emplace_back(role, ""); }
  /// Blends by the albedo's alpha times `alpha`, or cuts out below `cutoff`.
  void add_alpha(const std::filesystem::path& picture, float alpha, std::optional<float> cutoff) {
    add({Role::opacity, Channel::a}, picture, splat(alpha));
    material_.cuts_out = cutoff.has_value();
    if (cutoff) material_.least_opacity = *cutoff;
    // This is how glass is made where there is no transmission.
    material_.may_be_glass |= !cutoff && alpha < 0.9F;
  }

  [[nodiscard]] Material& material() { return material_; }

 private:
  Source own_;
  Material material_;
};

/// A colour as editors keep it, made linear. Unset is white.
[[nodiscard]] Float4 from_editor(const std::optional<std::array<float, 4>>& colour);

/// A file's text. Throws Error if it is over the limit, blank or in a merge conflict.
[[nodiscard]] std::string engine_text(const std::filesystem::path& file, const Context& context);

/// A path from a material's file, with either kind of slash. Files that were made on Windows may
/// have any letter case, or the full path of their maker's machine.
[[nodiscard]] std::filesystem::path path_from(const std::filesystem::path& folder,
                                              std::string name);

[[nodiscard]] EngineFile mtl_materials(const std::filesystem::path& file, std::string_view text);
[[nodiscard]] EngineFile materialx_materials(const std::filesystem::path& file,
                                             std::string_view text);
/// A .tres or .tscn.
[[nodiscard]] EngineFile godot_materials(const std::filesystem::path& file, std::string_view text);

}  // namespace pbrbake
