#pragma once

#include <array>
#include <bit>
#include <vector>

#include "filter/patch_sums.h"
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
  Float4 centre;                 ///< x, y, z, 0. A little inside the unit sphere.
  Float4 energy;                 ///< ∫ L dω
  std::array<Float4, 3> first;   ///< ∫ L δ dω, where δ = direction − centre.
  std::array<Float4, 6> second;  ///< ∫ L δδᵀ dω, as xx, xy, xz, yy, yz, zz.
  /// ∫ (L − mean L)² dω, in which finer detail counts for less. Zero if the region is evenly lit.
  Float4 unevenness;
  float solid_angle;
  float radius;  ///< No light is further than this from `centre`.
};

/// The moments of several parts about the centroid of all their light.
[[nodiscard]] Moments merge(std::span<const Moments> parts);

/// The greatest power of two that is not above each lane, or 0.
[[nodiscard]] inline Float4 powers_of_two(Float4 value) {
  return std::bit_cast<Float4>(std::bit_cast<Int4>(value) & 0x7F800000);
}

/// Rows of RGB texels, the first of which starts with texel `x`, `y` of the source's image.
struct TexelRows {
  const float* const* rows = nullptr;
  int x = 0;
  int y = 0;
};

/// Sums texels into moments. A region must be small: well under a radian.
class MomentSource {
 public:
  explicit MomentSource(const Grid& grid);

  [[nodiscard]] const Grid& grid() const { return grid_; }

  /// About the centroid of the light, which is multiplied by `gain`. Its last lane is 0.
  [[nodiscard]] Moments moments(int face, Region region, TexelRows texels, Float4 gain) const;

  /// The same for a panorama in two steps, so that the gain need not be known for the first. The
  /// result is exactly the same if `sums` is given powers of two, and `finish` the rest of the
  /// gain.
  [[nodiscard]] PatchSums sums(Region region, TexelRows texels, Float4 gain) const;
  [[nodiscard]] Moments finish(Region region, const PatchSums& sums, Float4 gain) const;

 private:
  /// `slices` holds a column and a row that are parts of texels. The first gives no texels.
  [[nodiscard]] Patches bands_of(int face, Region region, std::array<TexelBand, 2>& slices) const;
  [[nodiscard]] Patches patches_of(int face, Region region, TexelRows texels,
                                   std::array<TexelBand, 2>& slices) const;
  [[nodiscard]] TexelBand column(double from, double to) const;
  [[nodiscard]] TexelBand row(double from, double to) const;
  template <bool Cube>
  [[nodiscard]] Float4 centroid(int face, const TexelBand& column, const TexelBand& row) const;
  template <bool Cube>
  [[nodiscard]] std::array<Float4, 2> patch_axes(int face, const TexelBand& column,
                                                 const TexelBand& row) const;
  template <bool Cube>
  [[nodiscard]] PatchSums sum(int face, const Patches& patches, Float4 gain) const;
  template <bool Cube>
  [[nodiscard]] Moments centred(int face, const Patches& patches, const PatchSums& sums,
                                Float4 gain) const;

  Grid grid_;
  SumPatches* sum_patches_ = choose_sum_patches();
  std::vector<TexelBand> columns_;
  std::vector<TexelBand> rows_;
  std::array<std::array<Float4, 3>, face_count> frames_{};
};

}  // namespace pbrbake
