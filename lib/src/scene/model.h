#pragma once

#include <memory>
#include <optional>

#include "scene/mesh_file.h"

namespace pbrbake {

class GltfFile;

/// What a vertex has besides its position.
struct VertexAttributes {
  /// Of unit length, or 0 where the file has none.
  std::array<float, 3> normal{};
  /// Likewise. The fourth number is the sign of normal × tangent, which points up in a normal map.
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
  /// Where it stands in a glTF file. A file without scenes has no nodes.
  std::optional<std::size_t> node{};
  std::size_t mesh = 0;
  std::size_t primitive = 0;
  /// Of EXT_mesh_gpu_instancing.
  std::size_t instance = 0;
  /// Its node mirrors it, so the last two corners of each triangle were swapped.
  bool swapped = false;
};

/// A light of KHR_lights_punctual, in the scene's space.
struct Lamp {
  enum class Kind { directional, point, spot };

  Kind kind = Kind::directional;
  Vec3 position{};
  /// The way that it shines.
  Vec3 direction{};
  /// In lux if it is directional, and otherwise in candela.
  Vec3 intensity{};
  double range = HUGE_VAL;
  /// A spot fades between these angles. The outer one is also a directional light's radius.
  double inner_angle = 0;
  double outer_angle = 0;
};

/// A mesh with its vertex attributes, its parts and its lamps.
struct Model {
  Mesh mesh{};
  /// For each vertex.
  std::vector<VertexAttributes> vertex_attributes{};
  std::vector<ModelPart> parts{};
  std::vector<Lamp> lamps{};
  /// The file that it was read from. Null for an OBJ file.
  std::shared_ptr<GltfFile> gltf{};
  /// Of an OBJ file: what its parts' materials are called, and the files that it says they are in.
  std::vector<std::string> material_names{};
  std::vector<std::string> material_libraries{};

  [[nodiscard]] std::size_t end_of_vertices(std::size_t part) const {
    return part + 1 < parts.size() ? parts[part + 1].first_vertex : mesh.vertices.size();
  }
  [[nodiscard]] std::size_t end_of_triangles(std::size_t part) const {
    return part + 1 < parts.size() ? parts[part + 1].first_triangle : mesh.triangles.size();
  }
};

/// As `load_mesh`.
[[nodiscard]] Model load_model(const std::filesystem::path& file, const Context& context);

/// These two fill in only the mesh, unless `with_attributes`.
///
/// The default scene of a glTF file, as it is drawn before any animation. Throws as GltfFile does.
[[nodiscard]] Model read_gltf(const std::filesystem::path& file, bool with_attributes,
                              const Context& context);
/// A Wavefront OBJ text. Throws Error with the line and the cause.
[[nodiscard]] Model read_obj(std::string_view text, bool with_attributes);

}  // namespace pbrbake
