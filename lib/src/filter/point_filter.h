#pragma once

#include <functional>

#include "pbrbake/context.h"
#include "pbrbake/image.h"
#include "pbrbake/recipe.h"

namespace pbrbake {

struct ConeFilter {
  /// In radians.
  double half_angle;
  /// Of a texel at an angle within that.
  std::function<double(double angle)> weight;
};

/// The weighted mean within a cone round each texel of a cube of `size`, or a texel near it if
/// the cone is empty. Cubes are six stacked RGBA faces. The source's texels are points, which the
/// edge fix-up moves as it does the result's, while they keep their solid angles.
[[nodiscard]] Image filter_points(const Image& source, int size, const ConeFilter& filter,
                                  Edge edge, const Context& context);

}  // namespace pbrbake
