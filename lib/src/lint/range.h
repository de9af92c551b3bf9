#pragma once

#include "lint/rule.h"

namespace pbrbake {

/// The values that the texels of one kind may have in a colour map.
struct Range {
  const MapView* view;
  Plane kinds;
  std::uint8_t kind;
  /// sRGB codes of the luminance, or else of the brightest channel.
  std::array<double, 2> allowed;
  bool by_luminance;
  /// Which end is checked. With Mark::other, every texel of the kind is a fault.
  Mark side;
  /// Also for texels between the kinds, where the fault would be one for either.
  bool and_between = false;

  [[nodiscard]] bool covers(std::uint8_t other) const {
    return other == kind || (and_between && other == Kind::between);
  }

  [[nodiscard]] float measure(Float4 rgb) const {
    return by_luminance ? luminance(rgb) : max3(rgb);
  }
};

/// Moves the faults of a range inside it, in `raster`, and eases the values near them to make room,
/// so that order and detail stay. `worst` is the code that is furthest out.
void ease_into(const Range& range, double worst, const ClassifiedMaterial& surface,
               const Raster& raster);

/// Replaces each NaN or infinity by the value before it in its channel.
void replace_non_finite(const Raster& raster);

}  // namespace pbrbake
