#pragma once

#include "scene/gltf_file.h"
#include "scene/material.h"
#include "scene/mesh_file.h"

namespace pbrbake {

/// The triangles that show each material of a glTF file. Every mesh counts once, whether or not a
/// scene has it. All calls throw Error with the cause alone.
class GltfSurfaces {
 public:
  explicit GltfSurfaces(std::shared_ptr<GltfFile> file);

  [[nodiscard]] GltfFile& file() const { return *file_; }
  /// Whether every mesh that shows it has colours of its own.
  [[nodiscard]] bool has_vertex_colours(std::size_t material) const;
  /// In the same order for every mapping.
  [[nodiscard]] std::vector<UvTriangle> uv_triangles(std::size_t material,
                                                     const UvMapping& mapping) const;
  /// The corners of the same triangles, at the size that they have in the scene. Of a mesh's
  /// instances, that of the middle size counts.
  [[nodiscard]] std::vector<std::array<Float4, 3>> corners(std::size_t material);

 private:
  struct Use {
    std::size_t mesh;
    const GltfJson* primitive;
  };

  void find_shapes();

  std::shared_ptr<GltfFile> file_;
  /// By material.
  std::vector<std::vector<Use>> uses_;
  /// By mesh.
  std::vector<Mat3> shapes_;
  std::mutex mutex_;
};

}  // namespace pbrbake
