#pragma once

#include "trace/geometry.h"

namespace pbrbake {

/// Whether no ray from a receiver escapes, and at least one in `one_in` meets a side that
/// `is_hidden`.
bool is_enclosed(const LevelGeometry& geometry, const Receiver& from, int one_in,
                 const auto& is_hidden) {
  constexpr int rays = 32;
  const Receiver flat{from.position, from.flat_normal};
  int hidden = 0;
  for (int i = 0; i < rays; ++i) {
    const std::optional<LevelGeometry::Hit> hit =
        geometry.trace(from.position, flat.random_direction(Sequence(0, i).next()));
    // Solids run into each other, so some fronts may be seen from within one. The first few rays
    // settle most places.
    if (hit && is_hidden(*hit)) ++hidden;
    if (!hit || one_in * (hidden + 3) <= i) return false;
  }
  return one_in * hidden >= rays;
}

/// Whether a point is within a solid. `lit` says that light reaches it, so that the backs of
/// double-sided surfaces round it are the walls of a room.
inline bool is_inside_wall(const LevelGeometry& geometry, Vec3 position, bool lit) {
  return is_enclosed(geometry, {to_float4(position)}, 2, [&](const LevelGeometry::Hit& hit) {
    return lit ? geometry.is_black(hit) : hit.from_behind;
  });
}

}  // namespace pbrbake
