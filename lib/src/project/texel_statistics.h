#pragma once

#include "io/raster.h"

namespace pbrbake {

/// What an even sample of a picture's texels looks like. Shares are from 0 to 1.
struct TexelStatistics {
  /// As stored.
  Float4 mean{};
  /// The shares whose channels differ by more than JPEG's noise, and by far more.
  float coloured = 0;
  float vivid = 0;
  /// The share of vectors of about unit length that point out of the surface.
  float unit = 0;
  /// By the brightest channel: the shares that are black, that are as dark as a metal's albedo, and
  /// that are near the F0 of a non-metal and above it.
  float black = 0;
  float dark = 0;
  float non_metal_f0 = 0;
  float above_non_metal_f0 = 0;
  /// For each channel, the share that is about 0 or 1.
  Float4 at_ends{};
  /// The correlation of the alpha's slopes with red and green, without its sign.
  float alpha_as_height = 0;
  bool alpha_varies = false;

  [[nodiscard]] bool is_grey() const { return coloured < 0.005F; }
  /// Grey, and not because it is a tilted normal with three equal components.
  [[nodiscard]] bool is_height() const { return is_grey() && unit < 0.9F && !is_detail(); }
  /// In tangent space. They may lie on a black ground.
  [[nodiscard]] bool is_normals() const;
  /// Unity's detail map, which has a normal's x and y in alpha and green.
  [[nodiscard]] bool is_detail() const;
};

[[nodiscard]] TexelStatistics texel_statistics(const Raster& raster);

/// These two look at every texel. A picture without alpha is opaque.
[[nodiscard]] bool is_opaque(const Raster& raster);
/// Whether all texels are the same, or for JPEG nearly.
[[nodiscard]] bool is_solid(const Raster& raster);

}  // namespace pbrbake
