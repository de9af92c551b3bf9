#pragma once

#include <memory>

#include "pbrbake/mesh.h"
#include "shading/box.h"

namespace pbrbake {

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

/// Of its triangles. Throws Error if it has none, or a wrong index, or a vertex that is not finite.
[[nodiscard]] Bounds bounds_of(const Mesh& mesh);

[[nodiscard]] inline std::array<Vec3, 3> corners_of(const Mesh& mesh, std::size_t triangle) {
  const auto [a, b, c] = mesh.triangles[triangle];
  return {to_vec3(mesh.vertices[a]), to_vec3(mesh.vertices[b]), to_vec3(mesh.vertices[c])};
}

/// Rays and nearest points, through Embree. It refers to the mesh, and may be used on any thread.
class Tracer {
 public:
  struct Found {
    double distance = HUGE_VAL;
    std::uint32_t triangle = 0;
  };

  explicit Tracer(const Mesh& mesh);

  /// From either side, along a ray of unit length.
  [[nodiscard]] std::optional<Found> first_hit(Vec3 position, Vec3 ray) const;
  /// It is at most `slack` further than the nearest. A `guess` that is near makes this quick.
  [[nodiscard]] Found nearest(Vec3 position, std::uint32_t guess, double slack) const;

 private:
  struct Disc;
  struct Index;
  const Mesh& mesh_;
  std::shared_ptr<Index> index_;
};

}  // namespace pbrbake
