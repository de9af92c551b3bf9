#pragma once

#include <array>
#include <vector>
#include "pbrbake/image.h"

namespace pbrbake {

struct OutlineOptions {
  /// At most, from 4 to 16.
  int vertices = 8;
  /// A texel is visible if its alpha is above this or, in an opaque picture, its brightest channel.
  double threshold = 0;
  /// The sprites across and down the picture.
  int columns = 1;
  int rows = 1;
};

/// A convex polygon of UVs, with v down. It is empty for a sprite that shows nothing.
using Outline = std::vector<std::array<double, 2>>;

/// For each sprite, row by row, a small polygon within its cell that holds all that bilinear
/// filtering can show of it.
[[nodiscard]] std::vector<Outline> sprite_outlines(const Image& sprites,
                                                   const OutlineOptions& options);

}  // namespace pbrbake
