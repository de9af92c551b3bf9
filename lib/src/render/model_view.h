#pragma once

#include <span>

#include "render/preview_object.h"
#include "render/shapes.h"

namespace pbrbake {

/// Looks at the origin. A point at (x, y) of its square, each from −1 to 1, lies along
/// forward + (right·x + up·y)·half_field.
struct PreviewCamera {
  Float4 forward;
  Float4 right;
  Float4 up;
  float distance;
  float half_field;
};

/// Finds the triangles under a point of the camera's square. It refers to the meshes.
class ModelView {
 public:
  struct Found {
    int mesh;
    Hit hit;
  };

  ModelView(std::vector<const PreviewMesh*> meshes, const PreviewCamera& camera, int pixels);

  /// The nearest one that lies beyond `least_distance`.
  [[nodiscard]] std::optional<Found> next_hit(float x, float y, float least_distance) const;

 private:
  struct Projected {
    /// x, y and one over the depth, for each corner.
    std::array<Float4, 3> corners;
    int mesh;
    std::uint32_t triangle;
  };

  [[nodiscard]] int cell_of(float place) const;
  [[nodiscard]] Hit hit_on(const Projected& one, Float4 weights, float distance) const;

  std::vector<const PreviewMesh*> meshes_;
  PreviewCamera camera_;
  std::vector<Projected> triangles_;
  int cells_across_;
  /// For each cell of the square, the triangles whose bounds touch it.
  std::vector<std::vector<std::uint32_t>> cells_;
};

}  // namespace pbrbake
