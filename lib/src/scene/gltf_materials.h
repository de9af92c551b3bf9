#pragma once

#include "scene/material.h"

namespace pbrbake {

class GltfFile;

/// Where the maps of each workflow stand within a material, as part of a JSON pointer.
inline constexpr std::string_view metallic_place = "pbrMetallicRoughness/";
inline constexpr std::string_view specular_place =
    "extensions/KHR_materials_pbrSpecularGlossiness/";

/// The lit materials of a .gltf or .glb file, each once for each workflow that it has.
/// Throws Error with the cause alone.
[[nodiscard]] std::vector<Material> gltf_materials(const std::filesystem::path& file,
                                                   const Context& context);
[[nodiscard]] std::vector<Material> gltf_materials(const std::shared_ptr<GltfFile>& gltf,
                                                   bool with_unlit);

/// `Source::part` for an embedded image.
[[nodiscard]] std::string image_part(const GltfFile& gltf, std::size_t index);

/// Its pictures that are files, each with false if it is the colour of an unlit material.
[[nodiscard]] std::vector<std::pair<std::filesystem::path, bool>> gltf_pictures(
    const std::filesystem::path& file, const Context& context);

/// A primitive of a node's mesh.
struct GltfSurface {
  std::string node;
  int index = 0;
  /// As `gltf_materials` names it.
  std::string material;
};
[[nodiscard]] std::vector<GltfSurface> gltf_surfaces(const std::filesystem::path& file,
                                                     const Context& context);

}  // namespace pbrbake
