#include "render/model_splitter.h"

#include <ranges>
#include "shading/model.h"

namespace pbrbake {
namespace {

/// It just fits the camera's field.
constexpr double model_radius = 1.1;

/// glTF is right-handed, and the preview is not.
Float4 mirrored_z(const float* vector) {
  return Float4{vector[0], vector[1], -vector[2], 0};
}

std::array<float, 3> three_of(Float4 v) {
  return {v[0], v[1], v[2]};
}

bool maps_alike(const UvMapping& a, const UvMapping& b) {
  return a.set == b.set && a.offset == b.offset && a.scale == b.scale && a.rotation == b.rotation;
}

/// Gives a triangle's corners the normals and tangents that the file leaves out, from the triangle
/// itself. `uv` is where the normal map's pair starts.
void complete_frame(std::array<PreviewVertex, 3>& corners, int uv) {
  const auto step = [&](int i) {
    return load4(corners.at(i).position.data()) - load4(corners[0].position.data());
  };
  const auto in_map = [&](int i, int axis) {
    return corners.at(i).uvs.at(uv + axis) - corners[0].uvs.at(uv + axis);
  };
  const auto unit_of = [](Float4 v) { return normalized(v / std::max(max3(abs4(v)), 1e-30F)); };
  const float side = in_map(1, 0) * in_map(2, 1) < in_map(2, 0) * in_map(1, 1) ? -1 : 1;
  const Float4 right = unit_of((step(1) * in_map(2, 1) - step(2) * in_map(1, 1)) * side);
  const Float4 up = (step(1) * in_map(2, 0) - step(2) * in_map(1, 0)) * side;
  for (PreviewVertex& corner : corners) {
    if (corner.normal == std::array<float, 3>{})
      corner.normal = three_of(unit_of(cross(unit_of(step(2)), unit_of(step(1)))));
    const Float4 n = load4(corner.normal.data());
    if (max3(abs4(load4(corner.tangent.data()))) > 0) continue;
    Float4 tangent = right - n * dot3(n, right);
    if (dot3(tangent, tangent) < 1e-8F)
      tangent = cross(n, std::abs(n[1]) < 0.7F ? Float4{0, 1, 0} : Float4{1, 0, 0});
    tangent = normalized(tangent);
    corner.tangent = {tangent[0], tangent[1], tangent[2],
                      dot3(cross(tangent, n), up) < 0 ? -1.0F : 1.0F};
  }
}

/// Visits each vertex that a triangle uses, in each of its places.
void for_each_corner(const Model& model, const auto& visit) {
  for (std::size_t index = 0; index < model.parts.size(); ++index) {
    const ModelPart& part = model.parts[index];
    std::vector<bool> used(model.end_of_vertices(index) - part.first_vertex);
    for (std::size_t triangle = part.first_triangle; triangle < model.end_of_triangles(index);
         ++triangle) {
      for (const std::uint32_t vertex : model.mesh.triangles[triangle])
        used[vertex - part.first_vertex] = true;
    }
    for (std::size_t vertex = part.first_vertex; vertex < model.end_of_vertices(index); ++vertex) {
      if (!used[vertex - part.first_vertex]) continue;
      for (const PartUse& use : part.uses) visit(use.place * to_vec3(model.mesh.vertices[vertex]));
    }
  }
}

}  // namespace

ModelSplitter::ModelSplitter(Model model) : model_(std::move(model)), taken_(model_.parts.size()) {
  Bounds bounds;
  for_each_corner(model_, [&](Vec3 corner) { bounds.add(corner); });
  centre_ = bounds.centre();
  double squared = 1e-60;
  for_each_corner(model_, [&](Vec3 corner) {
    squared = std::max(squared, dot(corner - centre_, corner - centre_));
  });
  scale_ = model_radius / std::sqrt(squared);
}

void ModelSplitter::add_part(std::size_t part, const std::array<UvMapping, 2>& mappings,
                             int normal_uvs, PreviewMesh& mesh) {
  taken_[part] = true;
  mesh.double_sided |= model_.parts[part].double_sided;
  if (model_.parts[part].first_triangle == model_.end_of_triangles(part)) return;
  const std::vector<PartUse>& uses = model_.parts[part].uses;
  // Parts without further instances join in one piece.
  if (uses.size() > 1 || mesh.pieces.empty() || mesh.pieces.back().places.size() > 1)
    mesh.pieces.emplace_back();
  PreviewPiece& piece = mesh.pieces.back();
  const Transform shown = Transform{{{scale_, 0, 0}, {0, scale_, 0}, {0, 0, -scale_}}} *
                          Transform{.shift = centre_ * -1};
  for (const PartUse& use : uses | std::views::drop(1))
    piece.places.push_back(shown * use.place * shown.inverse());
  const auto vertex = [&](std::uint32_t index) {
    const VertexAttributes& vertex_data = model_.vertex_attributes[index];
    const Float4 at = to_float4((to_vec3(model_.mesh.vertices[index]) - centre_) * scale_);
    const Float4 tangent = mirrored_z(vertex_data.tangent.data());
    const auto uv = [&](const UvMapping& mapping) {
      const auto [u, v] = model_.uv(index, mapping.set);
      return mapping(u, v);
    };
    const auto [u, v] = uv(mappings[0]);
    const auto [s, t] = uv(mappings[1]);
    return PreviewVertex{{at[0], at[1], -at[2]},
                         three_of(mirrored_z(vertex_data.normal.data())),
                         {tangent[0], tangent[1], tangent[2], vertex_data.tangent[3]},
                         {u, v, s, t},
                         {vertex_data.colour[0], vertex_data.colour[1], vertex_data.colour[2]}};
  };
  // Triangles share a vertex if they give it the same normal and tangent.
  std::map<std::uint32_t, std::uint32_t> latest;
  for (std::size_t t = model_.parts[part].first_triangle; t < model_.end_of_triangles(part); ++t) {
    const std::array<std::uint32_t, 3> own = model_.mesh.triangles[t];
    std::array corners = {vertex(own[0]), vertex(own[1]), vertex(own[2])};
    complete_frame(corners, normal_uvs);
    std::array<std::uint32_t, 3>& triangle = piece.triangles.emplace_back();
    for (int i = 0; i < 3; ++i) {
      const auto next = static_cast<std::uint32_t>(piece.vertices.size());
      std::uint32_t& index = latest.try_emplace(own.at(i), next).first->second;
      const PreviewVertex& corner = corners.at(i);
      const bool shared =
          index < next && piece.vertices[index].normal == corner.normal &&
          piece.vertices[index].tangent[3] == corner.tangent[3] &&
          dot3(load4(piece.vertices[index].tangent.data()), load4(corner.tangent.data())) > 0.99F;
      if (!shared) {
        index = next;
        piece.vertices.push_back(corner);
      }
      triangle.at(i) = index;
    }
  }
}

PreviewMesh ModelSplitter::take(const LoadedMaterial& loaded) {
  const Material& material = *loaded.material;
  PreviewMesh mesh{.blends = !material.cuts_out && loaded.find(Role::opacity) != nullptr};
  std::vector<UvMapping> mappings;
  for (const MapView& view : loaded.views) {
    const std::optional<UvMapping>& mapping = view.map->mapping;
    if (!mapping) continue;
    if (mappings.empty() || !maps_alike(*mapping, mappings[0])) mappings.push_back(*mapping);
    if (mappings.size() > 1 && maps_alike(*mapping, mappings[1]))
      mesh.second_roles.insert(view.role() == Role::roughness ? Role::smoothness : view.role());
  }
  mappings.resize(2);
  mesh.wrap = mappings[0].wrap;
  for (std::size_t part = 0; part < taken_.size(); ++part) {
    if (!taken_[part] && material.index && model_.parts[part].material == material.index) {
      add_part(part, {mappings[0], mappings[1]}, mesh.second_roles.contains(Role::normal) ? 2 : 0,
               mesh);
    }
  }
  return mesh;
}

PreviewMesh ModelSplitter::take_rest() {
  PreviewMesh mesh;
  for (std::size_t part = 0; part < taken_.size(); ++part) {
    if (!taken_[part]) add_part(part, {}, 0, mesh);
  }
  return mesh;
}

}  // namespace pbrbake
