#pragma once

#include "pbrbake/image.h"
#include "sphere/texel_space.h"

namespace pbrbake {

inline constexpr int spill_reach_degrees = 15;
/// How far the mean direction of the light should turn at most.
inline constexpr double most_turn_degrees = 1;
/// A mean direction that is shorter than this, for a light of 1, turns at the least touch.
inline constexpr double least_mean_length = 0.1;

struct Spill {
  /// The shares of all light that were moved, and that found no room.
  double moved = 0;
  double lost = 0;
  /// The share that found no room, in the channel where that is largest.
  double worst_lost = 0;
  /// How far the mean direction of the light has turned.
  double turn_degrees = 0;
};

/// Moves the light above `ceiling` to the nearest texels that have room, up to
/// `spill_reach_degrees` away. What finds no room is cut off. No other texel changes.
/// `image` starts as a copy of `source`.
Spill spill(const Image& source, Image& image, const TexelSpace& space, Float4 ceiling);

}  // namespace pbrbake
