#pragma once

#include "shading/model.h"

namespace pbrbake {

/// The share of its full brightness that an atmospheric tint sphere adds along a ray, where |N·V|
/// is `cosine` and the far side is `radii_away`. From outside, that is the cosine cubed.
inline float tint_sphere(float cosine, float radii_away = 2) {
  const auto integral = [cosine](float t) { return (3 * cosine * cosine - t * t) * t / 4; };
  return integral(cosine) - integral(std::max(cosine - radii_away, -cosine));
}

/// Rises from 0 at `hidden` to 1 at `shown`: its camera fade, and its soft depth edge.
inline float fade(float at, float hidden, float shown) {
  return unit((at - hidden) / (shown - hidden));
}

}  // namespace pbrbake
