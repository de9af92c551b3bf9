#pragma once

#include <vector>

#include "filter/kernel.h"
#include "pbrbake/environment.h"

namespace pbrbake {

/// One cube to fill with a convolution of the source.
struct LevelJob {
  Kernel kernel;
  /// u (and v) of each texel's direction.
  std::vector<double> centres;
  Cubemap* result;
  /// What `centres` are for.
  Edge edge = Edge::none;
};

}  // namespace pbrbake
