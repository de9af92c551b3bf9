#pragma once

#include "trace/geometry.h"
#include "trace/smooth_edges.h"

namespace pbrbake {

/// Points all over a level's surfaces, from which it is looked at before it is traced. It refers to
/// the geometry.
class Scouts {
 public:
  explicit Scouts(const LevelGeometry& geometry) : geometry_(geometry) {
    const Mesh& mesh = geometry.model().mesh;
    for (std::size_t i = 0; i < mesh.triangles.size(); ++i) {
      sums_.push_back(static_cast<float>(area_of(corners_of(mesh, i))));
      area_ += sums_.back();
    }
    // A fifth goes by the count of triangles, so that a wide ground does not take all.
    const auto least = static_cast<float>(area_ / 4 / static_cast<double>(sums_.size()));
    for (float& weight : sums_) weight += weight > 0 ? least : 0;
    make_running_sums(sums_);
  }

  [[nodiscard]] double area() const { return area_; }
  /// It is `behind` only if its surface is double-sided.
  [[nodiscard]] LevelGeometry::Hit at(int scout, bool behind) const {
    RandomPair place = Sequence(0, scout).next();
    const auto triangle = static_cast<std::uint32_t>(pick(sums_, place[0]));
    const auto [u, v] = on_triangle(place);
    return geometry_.hit_at({{triangle}, u, v}, behind && geometry_.part(triangle).double_sided);
  }

 private:
  const LevelGeometry& geometry_;
  std::vector<float> sums_;
  double area_ = 0;
};

}  // namespace pbrbake
