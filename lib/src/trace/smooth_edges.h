#pragma once

#include "scene/lightmap_layout.h"

namespace pbrbake {

inline constexpr std::uint32_t no_twin = ~0U;

inline double area_of(const std::array<Vec3, 3>& corners) {
  return length(cross(corners[1] - corners[0], corners[2] - corners[0])) / 2;
}
inline double area_of(const Mesh& mesh, std::size_t triangle) {
  return area_of(corners_of(mesh, triangle));
}

/// Of unit length, or 0 if the triangle has no area.
inline Vec3 flat_normal_of(const std::array<Vec3, 3>& corners) {
  const Vec3 across = cross(corners[1] - corners[0], corners[2] - corners[0]);
  return length(across) > 0 ? normalized(across) : Vec3{};
}
inline Vec3 flat_normal_of(const Mesh& mesh, std::size_t triangle) {
  return flat_normal_of(corners_of(mesh, triangle));
}

/// The file's normal, or the flat one if the file has none or its normal faces backwards.
inline Vec3 shading_normal(Vec3 own, Vec3 flat_normal) {
  return dot(own, flat_normal) > 0 ? normalized(own) : flat_normal;
}

/// For each side of a triangle, numbered as in LightmapLayout, the side of another that runs back
/// along it, if the two are shaded alike there. Vertices at one position count as one. A part with
/// several uses has twins only within itself.
[[nodiscard]] std::vector<std::uint32_t> smooth_twins(const LitSurface& surface,
                                                      const Model& model);

}  // namespace pbrbake
