#pragma once

#include "core/vector.h"
#include "pbrbake/context.h"
#include "pbrbake/environment.h"
#include "pbrbake/recipe.h"
#include "sphere/row_source.h"

namespace pbrbake {

struct ResampleTarget {
  Shape shape = Shape::cube;
  /// The size of one cube face, or of the whole panorama.
  int width = 0;
  int height = 0;
  Edge edge = Edge::none;
  Mat3 source_from_result{};
};

/// Each new texel is the mean of the source over its own solid angle. The source is RGB or RGBA.
[[nodiscard]] Image resample(Shape shape, const Image& source, const ResampleTarget& target,
                             const Context& context);

/// `resample` into `result`, which has the target's size, as an RGB source's rows go by. A source
/// that is read in bands needs a cube or an aligned panorama as its target.
[[nodiscard]] RowWork resampling(const RowSource& source, const ResampleTarget& target,
                                 Image& result);

/// Whether the rows and columns of the result run along those of the source.
[[nodiscard]] bool is_aligned(Shape shape, const ResampleTarget& target);

/// `resampling` for aligned grids, where every overlap is a rectangle.
[[nodiscard]] RowWork resampling_aligned(const Grid& source, const ResampleTarget& target,
                                         Image& result);

}  // namespace pbrbake
