#include "scene/gltf_surfaces.h"

#include <set>

#include "scene/gltf_nodes.h"

namespace pbrbake {

GltfSurfaces::GltfSurfaces(std::shared_ptr<GltfFile> file)
    : file_(std::move(file)), uses_(member_of(file_->json(), "materials").size()) {
  const GltfJson& meshes = member_of(file_->json(), "meshes");
  for (std::size_t mesh = 0; mesh < meshes.size(); ++mesh) {
    for (const GltfJson& primitive : member_of(meshes.at(mesh), "primitives")) {
      if (!has_triangles(primitive)) continue;
      std::set<std::size_t> materials;
      const auto note = [&](const GltfJson& user) {
        if (user.contains("material")) materials.insert(user.at("material").get<std::size_t>());
      };
      note(primitive);
      for (const GltfJson& variant : member_of(
               member_of(member_of(primitive, "extensions"), "KHR_materials_variants"), "mappings"))
        note(variant);
      for (const std::size_t material : materials) uses_.at(material).push_back({mesh, &primitive});
    }
  }
}

bool GltfSurfaces::has_vertex_colours(std::size_t material) const {
  return !uses_.at(material).empty() && std::ranges::all_of(uses_.at(material), [](const Use& use) {
    return member_of(*use.primitive, "attributes").contains("COLOR_0");
  });
}

std::vector<UvTriangle> GltfSurfaces::uv_triangles(std::size_t material,
                                                   const UvMapping& mapping) const {
  return reading_gltf([&] {
    std::vector<UvTriangle> triangles;
    for (const auto [mesh, primitive] : uses_.at(material)) {
      const std::vector<double> values =
          file_->attribute(*primitive, fmt::format("TEXCOORD_{}", mapping.set), 2);
      std::vector<std::array<float, 2>> uvs(values.size() / 2);
      for (std::size_t i = 0; i < uvs.size(); ++i)
        uvs[i] = mapping(values[2 * i], values[2 * i + 1]);
      for (const auto [a, b, c] : file_->triangles(*primitive, uvs.size()))
        triangles.push_back({uvs[a], uvs[b], uvs[c]});
    }
    return triangles;
  });
}

std::vector<std::array<Float4, 3>> GltfSurfaces::corners(std::size_t material) {
  return reading_gltf([&] {
    find_shapes();
    std::vector<std::array<Float4, 3>> triangles;
    for (const auto [mesh, primitive] : uses_.at(material)) {
      const std::vector<double> values = file_->attribute(*primitive, "POSITION", 3);
      std::vector<Float4> places(values.size() / 3);
      for (std::size_t i = 0; i < places.size(); ++i)
        places[i] = to_float4(shapes_[mesh] * vector_at(values, 3 * i));
      for (const auto [a, b, c] : file_->triangles(*primitive, places.size()))
        triangles.push_back({places[a], places[b], places[c]});
    }
    return triangles;
  });
}

void GltfSurfaces::find_shapes() {
  const std::scoped_lock lock(mutex_);
  if (!shapes_.empty()) return;
  constexpr std::size_t enough_instances = 1024;
  const GltfNodes nodes(*file_);
  std::vector<std::multimap<double, Mat3>> by_size(member_of(file_->json(), "meshes").size());
  for (const std::size_t index : nodes.shown()) {
    const GltfJson& node = file_->json().at("nodes").at(index);
    if (!node.contains("mesh")) continue;
    auto& shapes = by_size.at(node.at("mesh").get<std::size_t>());
    if (shapes.size() >= enough_instances) continue;
    // The joints alone place a mesh that has a skin.
    for (const auto& [shape, shift] :
         node.contains("skin") ? nodes.joints_of(index) : nodes.instances_of(index)) {
      const double size = length(cross(shape.x, shape.y)) + length(cross(shape.y, shape.z)) +
                          length(cross(shape.z, shape.x));
      if (size > 0) shapes.emplace(size, shape);
    }
  }
  for (const auto& shapes : by_size) {
    shapes_.push_back(shapes.empty() ? Mat3{}
                                     : std::next(shapes.begin(), std::ssize(shapes) / 2)->second);
  }
}

}  // namespace pbrbake
