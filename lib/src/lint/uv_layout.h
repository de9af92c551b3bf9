#pragma once

#include "material/loader.h"

namespace pbrbake {

/// How a glTF file's meshes lay out one picture of a material.
struct UvLayout {
  /// The albedo, or without its picture the largest map. Null if the meshes are not known.
  const MapView* view = nullptr;
  /// These two have the same triangles. The corners are in metres.
  std::vector<UvTriangle> uvs{};
  std::vector<std::array<Float4, 3>> corners{};
};

/// `material` is one of `uv_groups`.
[[nodiscard]] UvLayout uv_layout(const LoadedMaterial& material, const Context& context);

/// The texels a metre that a surface has. Triangles that have no area in the picture are left out.
class TexelDensities {
 public:
  explicit TexelDensities(const UvLayout& layout);

  [[nodiscard]] bool empty() const { return bins_.empty(); }
  /// The density below which this share of the surface lies. It must not be empty.
  [[nodiscard]] double below(double share) const;
  /// The texels that the triangles cover, each as often as it is covered.
  [[nodiscard]] double texels() const { return all_.texels; }

 private:
  struct Areas {
    double texels = 0;
    double square_metres = 0;
  };

  /// By density, rising.
  std::vector<Areas> bins_;
  Areas all_;
};

}  // namespace pbrbake
