#pragma once

#include <vector>

#include "platform/float4.h"
#include "project/plane.h"

namespace pbrbake {

struct AlbedoSample {
  Float4 rgb{};
  int x = 0;
  int y = 0;
};

/// The samples in each of `across`² cells of their grid, row by row.
[[nodiscard]] std::vector<std::vector<AlbedoSample>> by_cell(
    const std::vector<AlbedoSample>& samples, Size grid, int across);

/// A surface is in shadow below this share of its own lit luminance.
inline constexpr double shadow_ratio = 0.5;

struct Shadows {
  /// Of the samples.
  double share = 0;
  AlbedoSample deepest{};
  /// The luminance of the same surface in the light.
  double lit = 0;
  /// Not 0 in shadow.
  Plane places = Plane();
};

/// The samples lie on `grid`, and may leave parts of it out.
[[nodiscard]] Shadows find_shadows(const std::vector<AlbedoSample>& samples, Size grid);

/// Whether it is made of several surfaces, or has much that is not sampled.
[[nodiscard]] bool is_atlas(const std::vector<AlbedoSample>& samples, Size grid);

/// The occluded samples, if they look as if the albedo had been multiplied by `occlusion`.
[[nodiscard]] Shadows find_baked_occlusion(const std::vector<AlbedoSample>& samples, Size grid,
                                           const Plane& occlusion);

}  // namespace pbrbake
