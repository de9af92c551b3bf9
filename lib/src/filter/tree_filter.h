#pragma once

#include <span>
#include <vector>

#include "core/vector.h"
#include "filter/kernel.h"
#include "pbrbake/texture.h"

namespace pbrbake {

/// One cube to fill with a convolution of the source.
struct LevelJob {
  Kernel kernel;
  /// u (and v) of each texel's direction.
  std::vector<double> centres;
  Cubemap* result;
  /// The edge fix-up that `centres` were computed for.
  Edge edge = Edge::none;
};

/// Fills every job's cube. `light` is the source's statistics, and sizes are powers of two.
void filter_with_tree(const Environment& source, const Statistics& light,
                      const Mat3& source_from_result, std::span<const LevelJob> jobs,
                      const Context& context);

}  // namespace pbrbake
