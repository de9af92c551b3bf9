#pragma once

#include <optional>

#include "io/mesh_file.h"

namespace pbrbake {

/// What a vertex has beside its position.
struct VertexLook {
  /// Of unit length, or 0 where the file has none.
  std::array<float, 3> normal{};
  /// The same. The fourth is the sign of normal × tangent, which points up in a normal map.
  std::array<float, 4> tangent{};
  /// v grows downwards.
  std::array<std::array<float, 2>, 2> uvs{};
  std::array<float, 4> colour{1, 1, 1, 1};
};

/// One instance of one primitive. Its vertices and triangles run up to those of the next.
struct ModelPart {
  std::size_t first_vertex = 0;
  std::size_t first_triangle = 0;
  /// Its place among the file's materials.
  std::optional<std::size_t> material{};
  bool double_sided = false;
};

/// A mesh with what it takes to draw it.
struct Model {
  Mesh mesh{};
  /// For each vertex.
  std::vector<VertexLook> looks{};
  std::vector<ModelPart> parts{};

  [[nodiscard]] std::size_t end_of_triangles(std::size_t part) const {
    return part + 1 < parts.size() ? parts[part + 1].first_triangle : mesh.triangles.size();
  }
};

/// As `load_mesh`, for a .gltf or .glb file.
[[nodiscard]] Model load_gltf_model(const std::filesystem::path& file, const Context& context);

}  // namespace pbrbake
