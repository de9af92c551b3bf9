#pragma once

#include "pbrbake/texture.h"

namespace pbrbake {

/// The opening of a lens. Its corners lie on the circle that fits in the texture.
struct Aperture {
  int size = 128;
  int blades = 6;
  /// From 0 for straight blades to 1 for a circle. Each is an arc of the radius 1 / curvature.
  double curvature = 0;
  /// In degrees, anticlockwise. At 0, a corner points up.
  double rotation = 0;
  /// The edge is 1 + rim times as bright as the middle.
  double rim = 0;
};

/// One level of grey data from 0 to 1. Throws Error for options out of range.
[[nodiscard]] Texture aperture_texture(const Aperture& aperture, const Context& context = {});

}  // namespace pbrbake
