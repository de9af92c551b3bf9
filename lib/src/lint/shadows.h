#pragma once

#include <vector>

#include "core/float4.h"
#include "material/plane.h"

namespace pbrbake {

struct AlbedoSample {
  Float4 rgb{};
  int x = 0;
  int y = 0;
};

/// A surface is in shadow below this share of its own lit luminance.
inline constexpr double shadow_ratio = 0.5;

struct Shadows {
  /// Of the samples.
  double share = 0;
  AlbedoSample deepest{};
  /// The luminance of the same surface in the light.
  double lit = 0;
};

/// The samples lie on `grid`, and may leave parts of it out.
[[nodiscard]] Shadows find_shadows(const std::vector<AlbedoSample>& samples, Size grid);

}  // namespace pbrbake
