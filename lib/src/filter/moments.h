#pragma once

#include <array>
#include <vector>

#include "platform/float4.h"
#include "sphere/grid.h"

namespace pbrbake {

/// A rectangle on one face of the source, in texels. Along each axis it is either a whole number of
/// texels or lies within one.
struct Region {
  float x0;
  float y0;
  float x1;
  float y1;
};

/// Where the light of a region lies. Lanes are R, G, B and 0, except in `centre`.
struct Moments {
  Float4 centre{};                 ///< x, y, z, 0. A little inside the unit sphere.
  Float4 energy{};                 ///< ∫ L dω
  std::array<Float4, 3> first{};   ///< ∫ L δ dω, where δ = direction − centre.
  std::array<Float4, 6> second{};  ///< ∫ L δδᵀ dω, as xx, xy, xz, yy, yz, zz.
  /// ∫ (L − mean L)² dω, in which finer detail counts for less. Zero if the region is evenly lit.
  Float4 unevenness{};
  float solid_angle = 0;
  float radius = 0;  ///< No light is further than this from `centre`.
};

/// The moments of several parts about the centroid of all their light.
[[nodiscard]] Moments merge(std::span<const Moments> parts);

/// Sums texels into moments.
class MomentSource {
 public:
  /// Radiance is multiplied by `gain`, whose last lane is 0.
  MomentSource(const Environment& source, Float4 gain);

  [[nodiscard]] const Grid& grid() const { return grid_; }
  /// About the centroid of its light. The region must be small: well under a radian.
  [[nodiscard]] Moments moments(int face, Region region) const;

 private:
  /// A column or row of texels, or a slice of one.
  struct Band {
    float a;  // As in Grid::Line, at the band's centroid.
    float b;
    float measure;    // A patch's solid angle is proportional to that of its column and its row.
    float deviation;  // The standard deviation of the coordinate.
  };
  struct Patch {
    Float4 direction;
    float solid_angle;
  };

  [[nodiscard]] Band column(double from, double to) const;
  [[nodiscard]] Band row(double from, double to) const;
  template <bool Cube>
  [[nodiscard]] Patch patch(int face, const Band& column, const Band& row) const;
  template <bool Cube>
  [[nodiscard]] std::array<Float4, 2> patch_axes(int face, const Band& column,
                                                 const Band& row) const;
  template <bool Cube>
  [[nodiscard]] Moments sum(int face, const float* texels, std::span<const Band> columns,
                            std::span<const Band> rows) const;

  const Image& image_;
  Grid grid_;
  Float4 gain_;
  std::vector<Band> columns_;
  std::vector<Band> rows_;
  std::array<std::array<Float4, 3>, face_count> frames_{};
};

}  // namespace pbrbake
