#pragma once

#include "pbrbake/mesh.h"
#include "shading/box.h"

namespace pbrbake {

inline constexpr std::size_t most_triangles = std::size_t{1} << 26;

struct Bounds {
  Vec3 least{HUGE_VAL, HUGE_VAL, HUGE_VAL};
  Vec3 most{-HUGE_VAL, -HUGE_VAL, -HUGE_VAL};

  void add(Vec3 centre, Vec3 extent = {}) {
    least = least_of(least, centre - extent);
    most = most_of(most, centre + extent);
  }
  [[nodiscard]] Vec3 size() const { return most - least; }
  [[nodiscard]] Vec3 centre() const { return (least + most) * 0.5; }
};

/// The bounds of its triangles. Throws Error if it has none, or a wrong index, or a vertex that is
/// not finite.
[[nodiscard]] Bounds bounds_of(const Mesh& mesh);

[[nodiscard]] inline std::array<Vec3, 3> corners_of(const Mesh& mesh, std::size_t triangle) {
  const auto [a, b, c] = mesh.triangles[triangle];
  return {to_vec3(mesh.vertices[a]), to_vec3(mesh.vertices[b]), to_vec3(mesh.vertices[c])};
}

}  // namespace pbrbake
