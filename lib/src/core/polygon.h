#pragma once

#include <array>

#include "core/vector.h"

namespace pbrbake {

/// A small convex polygon in x and y.
struct ConvexPolygon {
  std::array<Vec3, 8> corners{};
  int count = 0;

  /// The part where side.x·x + side.y·y + side.z is not negative. It has at most one more corner.
  [[nodiscard]] ConvexPolygon clipped(Vec3 side) const {
    const auto height = [&](Vec3 at) {
      const double value = side.x * at.x + side.y * at.y + side.z;
      return std::abs(value) < 1e-12 ? 0 : value;
    };
    ConvexPolygon part;
    const auto keep = [&](Vec3 corner) {
      // Rounding can make a sliver a little concave.
      if (part.count < std::ssize(part.corners)) part.corners[part.count++] = corner;
    };
    for (int i = 0; i < count; ++i) {
      const Vec3 from = corners[i];
      const Vec3 to = corners[(i + 1) % count];
      const double a = height(from);
      const double b = height(to);
      if (a >= 0) keep(from);
      if (a * b < 0) keep(from + (to - from) * (a / (a - b)));
    }
    return part;
  }
};

}  // namespace pbrbake
