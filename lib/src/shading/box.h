#pragma once

#include <algorithm>
#include <optional>

#include "core/vector.h"

#include "core/maths.h"

namespace pbrbake {

/// A box, or the sphere, quad or capsule in it.
struct OrientedBox {
  Vec3 centre{};
  Mat3 axes{};
  Vec3 half_size{};

  [[nodiscard]] Vec3 along_axes(Vec3 direction) const { return transposed(axes) * direction; }
  [[nodiscard]] Vec3 local(Vec3 position) const { return along_axes(position - centre); }
  /// Of the upright box round it.
  [[nodiscard]] Vec3 extent() const {
    return absolute(axes.x) * half_size.x + absolute(axes.y) * half_size.y +
           absolute(axes.z) * half_size.z;
  }
};

/// A box, or the sphere of radius half_size.x.
struct Solid {
  OrientedBox box{};
  bool is_sphere = false;

  /// The point itself if it is inside.
  [[nodiscard]] Vec3 nearest_to(Vec3 position) const {
    const Vec3 local = box.local(position);
    if (is_sphere) {
      return length(local) <= box.half_size.x
                 ? position
                 : box.centre + normalized(position - box.centre) * box.half_size.x;
    }
    return position +
           box.axes * (least_of(most_of(local, box.half_size * -1), box.half_size) - local);
  }

  /// How far along a ray of unit length it leaves, if it does.
  [[nodiscard]] std::optional<double> exit(Vec3 position, Vec3 ray) const {
    const Vec3 from = box.local(position);
    const Vec3 along = box.along_axes(ray);
    double enters = 0;
    double leaves = 0;
    if (is_sphere) {
      const double squared =
          maths::pow(dot(from, along), 2) - dot(from, from) + maths::pow(box.half_size.x, 2);
      if (squared > 0) leaves = std::sqrt(squared) - dot(from, along);
    } else {
      const Vec3 speed =
          each_of(along, along, [](double a, double) { return std::abs(a) < 1e-12 ? 1e-12 : a; });
      const Vec3 low = over(box.half_size * -1 - from, speed);
      const Vec3 high = over(box.half_size - from, speed);
      enters = std::max(most_of(least_of(low, high)), 0.0);
      leaves = least_of(most_of(low, high));
    }
    return leaves > enters ? std::optional(leaves) : std::nullopt;
  }
};

/// 0 at the inner half size, and 1 at the outer solid.
inline double influence_at(const Solid& outer, Vec3 inner, Vec3 position) {
  const Vec3 local = outer.box.local(position);
  const Vec3 reach = outer.is_sphere ? Vec3{1, 1, 1} * length(local) : absolute(local);
  return std::clamp(most_of(over(reach - inner, outer.box.half_size - inner)), 0.0, 1.0);
}

/// The share of indirect light that a capsule leaves at a point with this normal.
inline double capsule_visibility(const OrientedBox& capsule, double fade, Vec3 position, Vec3 n) {
  const double m = least_of(capsule.half_size);
  const double away =
      length(most_of(absolute(capsule.local(position)) - capsule.half_size + Vec3{m, m, m}, {}));
  const double falloff = away <= m ? 1 : std::max(2 * m / away - 1, 0.0);
  const Vec3 to_centre = capsule.centre - position;
  return 1 - fade * std::min(0.95, falloff * std::max(dot(n, to_centre), 0.0) /
                                       std::max(length(to_centre), 1e-6));
}

}  // namespace pbrbake
