#pragma once

#include <functional>
#include <span>

#include "core/vector.h"
#include "filter/kernel.h"
#include "filter/level_grid.h"
#include "sphere/row_source.h"

namespace pbrbake {

/// An image to fill with a convolution of the source.
struct LevelJob {
  Kernel kernel;
  LevelGrid grid;
  Image* result;
  /// If set, the image has any size, and this gives each texel's unit direction. Of the grid, only
  /// the size counts: that of a cube that is about as fine. It is several times slower.
  std::function<Vec3(int x, int y)> direction_of{};
};

/// Fills every job's image, on grids whose sizes are powers of two, and shows the source's rows to
/// `others` on the way. Throws Error for negative or non-finite texels.
void filter_with_tree(const RowSource& source, const Mat3& source_from_result,
                      std::span<const LevelJob> jobs, const Context& context,
                      std::vector<RowWork> others = {});

}  // namespace pbrbake
