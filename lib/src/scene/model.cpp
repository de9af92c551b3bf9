#include "scene/model.h"

#include "core/report.h"

namespace pbrbake {
namespace {

/// 0 if it has no direction.
std::array<float, 3> unit_or_zero(Vec3 v) {
  const double size = length(v);
  const Float4 unit = size > 0 && std::isfinite(size) ? to_float4(v * (1 / size)) : Float4{};
  return {unit[0], unit[1], unit[2]};
}

}  // namespace

VertexAttributes moved_attributes(VertexAttributes vertex_data, const Transform& place) {
  vertex_data.normal = unit_or_zero(place.of_normal(to_vec3(vertex_data.normal)));
  const auto [x, y, z] = unit_or_zero(
      place.linear * Vec3{vertex_data.tangent[0], vertex_data.tangent[1], vertex_data.tangent[2]});
  vertex_data.tangent = {x, y, z, (vertex_data.tangent[3] < 0) != place.mirrors() ? -1.0F : 1.0F};
  return vertex_data;
}

Bounds bounds_of(const Model& model) {
  Bounds bounds = bounds_of(model.mesh);
  for (std::size_t index = 0; index < model.parts.size(); ++index) {
    const ModelPart& part = model.parts[index];
    if (part.uses.size() == 1 || part.first_triangle == model.end_of_triangles(index)) continue;
    Bounds own;
    for (std::size_t triangle = part.first_triangle; triangle < model.end_of_triangles(index);
         ++triangle) {
      for (const Vec3 corner : corners_of(model.mesh, triangle)) own.add(corner);
    }
    const Vec3 half = own.size() * 0.5;
    for (const PartUse& use : part.uses) {
      const auto [x, y, z] = use.place.linear;
      const Vec3 centre = use.place * own.centre();
      const Vec3 extent = Mat3{absolute(x), absolute(y), absolute(z)} * half;
      if (!(length(centre) + length(extent) < 1e15))
        fail(Fault::damaged, "a vertex is not a finite number below 1e15");
      bounds.add(centre, extent);
    }
  }
  return bounds;
}

std::optional<Vec3> origin_for(const Model& model) {
  if (model.parts.empty() || model.mesh.triangles.empty()) return std::nullopt;
  const Bounds bounds = bounds_of(model);
  const Vec3 centre = bounds.centre();
  if (length(centre) < std::max(100.0, 2 * length(bounds.size()))) return std::nullopt;
  return Vec3{std::round(centre.x), std::round(centre.y), std::round(centre.z)};
}

}  // namespace pbrbake
