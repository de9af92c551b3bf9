#pragma once

#include <span>

#include "core/vector.h"
#include "filter/kernel.h"
#include "filter/level_grid.h"
#include "pbrbake/texture.h"

namespace pbrbake {

/// An image to fill with a convolution of the source.
struct LevelJob {
  Kernel kernel;
  LevelGrid grid;
  Image* result;
};

/// Fills every job's image. `light` is the source's statistics, and sizes are powers of two.
void filter_with_tree(const Environment& source, const Statistics& light,
                      const Mat3& source_from_result, std::span<const LevelJob> jobs,
                      const Context& context);

}  // namespace pbrbake
