#pragma once

#include "core/colour.h"
#include "pbrbake/grading.h"

namespace pbrbake {

inline constexpr int lut_side = 16;
inline constexpr int most_grading_layers = 4;

/// `entry(red, green, blue)` takes indices from 0 to 15.
template <typename Entry>
Image strip_of(Entry entry) {
  Image strip(lut_side * lut_side, lut_side);
  for (int green = 0; green < lut_side; ++green) {
    for (int x = 0; x < lut_side * lut_side; ++x)
      store3(entry(x % lut_side, green, x / lut_side), strip.texel(x, green));
  }
  return strip;
}

/// Checks a volume, and gives its depths with the transition filled in.
[[nodiscard]] GradingDepths depths_of(const GradingVolume& volume);

}  // namespace pbrbake
