#pragma once

#include "core/output_files.h"
#include "material/packing.h"
#include "scene/gltf_edit.h"

namespace pbrbake {

[[nodiscard]] bool is_from_gltf(const Material& material);

/// The roles that glTF keeps in one picture with this one.
[[nodiscard]] std::vector<Role> roles_sharing_picture(Role role);

/// Gives the materials of glTF files new maps, packed as glTF packs them.
class GltfMaps {
 public:
  /// A file that is written anyway, and its full path.
  using Written = std::pair<const PackedFile*, std::filesystem::path>;

  /// `place` gives the name of a file's copy.
  GltfMaps(OutputFiles& files,
           std::function<std::filesystem::path(const std::filesystem::path&)> place)
      : files_(files), place_(std::move(place)) {}

  /// The layers' gloss must be glTF's for their workflow. A picture is taken from `written` if one
  /// fits, stays if its layers were not edited, and otherwise is made: within a .glb, and beside a
  /// .gltf. A map of one texel becomes a factor. Throws Error if the meshes lack UVs for a picture.
  void put(const LoadedMaterial& material, const Layers& layers,
           const std::vector<Written>& written, GltfEdits& edits, const Context& context);

 private:
  GltfTexture made_picture(const Material& material, const PackedFile& file, const Layers& layers,
                           const Context& context);

  OutputFiles& files_;
  std::function<std::filesystem::path(const std::filesystem::path&)> place_;
  std::set<std::filesystem::path> made_;
};

/// Removes the maps of the other workflow from a material.
void keep_only_workflow(const Material& material, Workflow workflow, GltfEdits& edits);

}  // namespace pbrbake
