#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "pbrbake/error.h"
#include "pbrbake/input.h"
#include "pbrbake/texture.h"

namespace pbrbake {

/// Says what a file is, whatever its name.
struct MapChoice {
  /// Such as "albedo", "roughness", "normal-dx" or "mask".
  std::string role{};
  Input file{};
  /// "r", "g", "b" or "a". Empty is the whole picture.
  std::string channel{};
};

/// Where materials are to be found. docs/lint.md says how.
struct MaterialSources {
  /// Folders, pictures, and .gltf or .glb files. `lint` also takes the engines' material files.
  std::vector<std::filesystem::path> paths{};
  std::vector<MapChoice> maps{};
  /// Unset takes, for each material, the nearest pbrbake.toml in or above its folder.
  std::optional<std::filesystem::path> settings{};
};

struct SkippedFile {
  std::filesystem::path file{};
  std::string reason{};
  /// The same as a value, if the file could not be used.
  Diagnostic cause{};
};

/// What a texture is, by its name as `lint` reads it: `hull_nor_gl_1k.png`
/// is a normal map and `Metal_Roughness.jpg` is data. A name that says nothing gives colour.
[[nodiscard]] Usage usage_from_name(const std::filesystem::path& file);

}  // namespace pbrbake
