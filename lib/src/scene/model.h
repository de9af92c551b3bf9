#pragma once

#include <memory>
#include <optional>

#include "scene/mesh_file.h"
#include "scene/transform.h"

namespace pbrbake {

class GltfFile;

/// The albedo of a surface without a material. It is the default of OBJ files.
inline constexpr float plain_albedo = 0.8F;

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

/// With the normal and the tangent where a transform takes them.
[[nodiscard]] VertexAttributes moved_attributes(VertexAttributes vertex_data,
                                                const Transform& place);

/// One place where a part stands.
struct PartUse {
  /// In a glTF file. A file without scenes has no nodes.
  std::optional<std::size_t> node{};
  /// Of EXT_mesh_gpu_instancing.
  std::size_t instance = 0;
  /// As GltfNodes gives it.
  double lightmap_scale = 1;
  /// From the part's vertices. It changes nothing for the first use, and never mirrors.
  Transform place{};
};

/// The vertices and triangles of one primitive, which run up to those of the next part. An
/// instance is a part of its own or a further use of one, by the Sharing.
struct ModelPart {
  std::size_t first_vertex = 0;
  std::size_t first_triangle = 0;
  /// Its place among the file's materials.
  std::optional<std::size_t> material{};
  bool double_sided = false;
  /// Where it stands in a glTF file.
  std::size_t mesh = 0;
  std::size_t primitive = 0;
  /// Its node mirrors it, so the last two corners of each triangle were swapped.
  bool swapped = false;
  std::vector<PartUse> uses{1};

  [[nodiscard]] std::array<Vec3, 3> placed(std::array<Vec3, 3> corners, std::size_t use) const {
    if (use == 0) return corners;
    for (Vec3& corner : corners) corner = uses[use].place * corner;
    return corners;
  }
};

/// A triangle in one of the uses of its part.
struct Face {
  std::uint32_t triangle = 0;
  std::uint32_t use = 0;

  auto operator<=>(const Face&) const = default;
};

/// The key of a node's extras that names its lamp once a lightmap holds that lamp's light.
inline constexpr const char* baked_lamp_key = "pbrbake_baked_light";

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
  /// TEXCOORD_2 and on, for each vertex up to the last one that has them.
  std::vector<std::vector<std::array<float, 2>>> further_uvs{};
  /// The point of the file's space that all positions here are measured from. It is 0 unless the
  /// model lies so far out that floats would be too coarse.
  Vec3 origin{};
  std::vector<ModelPart> parts{};
  std::vector<Lamp> lamps{};
  /// The file that it was read from. Null for an OBJ file.
  std::shared_ptr<GltfFile> gltf{};
  /// Of an OBJ file: what its parts' materials are called, and the files that it says they are in.
  std::vector<std::string> material_names{};
  std::vector<std::string> material_libraries{};

  /// 0 if the vertex does not have this set.
  [[nodiscard]] std::array<float, 2> uv(std::size_t vertex, std::size_t set) const {
    if (set < 2) return vertex_attributes[vertex].uvs.at(set);
    const bool has_it = set - 2 < further_uvs.size() && vertex < further_uvs[set - 2].size();
    return has_it ? further_uvs[set - 2][vertex] : std::array<float, 2>{};
  }
  [[nodiscard]] std::size_t end_of_vertices(std::size_t part) const {
    return part + 1 < parts.size() ? parts[part + 1].first_vertex : mesh.vertices.size();
  }
  [[nodiscard]] std::size_t end_of_triangles(std::size_t part) const {
    return part + 1 < parts.size() ? parts[part + 1].first_triangle : mesh.triangles.size();
  }
};

/// Of all uses of all parts. Throws as for a mesh.
[[nodiscard]] Bounds bounds_of(const Model& model);

/// The `origin` that suits a model that was read without one. Unset if it needs none.
[[nodiscard]] std::optional<Vec3> origin_for(const Model& model);

/// Which instances of a glTF mesh become further uses of one part.
enum class Sharing {
  /// Those of one shape, once copies would take much memory. Rays are faster through copies.
  to_save_memory,
  /// All that are not mirrored, even if they are stretched.
  always
};

/// As `load_mesh`.
[[nodiscard]] Model load_model(const std::filesystem::path& file, const Context& context,
                               Sharing sharing = Sharing::to_save_memory);

/// These two fill in only the mesh, unless `with_attributes`.
///
/// The default scene of a glTF file, as it is drawn before any animation. Throws as GltfFile does.
[[nodiscard]] Model read_gltf(const std::filesystem::path& file, bool with_attributes,
                              const Context& context, Sharing sharing = Sharing::to_save_memory);
/// A Wavefront OBJ text. Throws Error with the line and the cause.
[[nodiscard]] Model read_obj(std::string_view text, bool with_attributes);

}  // namespace pbrbake
