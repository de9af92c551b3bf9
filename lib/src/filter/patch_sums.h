#pragma once

#include <array>
#include <span>

#include "platform/float4.h"

namespace pbrbake {

/// A column or row of texels, or a slice of one.
struct TexelBand {
  float a;  ///< As in Grid::Line, at the band's centroid.
  float b;
  float measure;    ///< A patch's solid angle is proportional to that of its column and its row.
  float deviation;  ///< The standard deviation of the coordinate.
};

/// A rectangle of RGB texels, or a slice of one.
struct Patches {
  /// The first texel of each row is at `texels[row] + offset`.
  const float* const* texels;
  std::size_t offset;
  std::span<const TexelBand> columns;
  std::span<const TexelBand> rows;
  /// The axes of a cube's face. Null for a panorama.
  const std::array<Float4, 3>* frame;
};

/// As in Moments, with each patch as a point.
struct PatchSums {
  Float4 origin;  ///< The middle patch's direction, from which δ is measured.
  Float4 energy;
  std::array<Float4, 3> first;
  std::array<Float4, 6> second;
  Float4 squares;  ///< ∫ L² dω
  float solid_angle;
};

/// Sets all of `sums` but its origin, which is given. Radiance is multiplied by `gain`.
using SumPatches = void(const Patches& patches, Float4 gain, PatchSums& sums);

/// The version for this CPU.
[[nodiscard]] SumPatches* choose_sum_patches();

}  // namespace pbrbake
