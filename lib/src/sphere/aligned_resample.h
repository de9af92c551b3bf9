#pragma once

#include "sphere/resample.h"

namespace pbrbake {

/// Whether the rows and columns of the result run along those of the source.
[[nodiscard]] bool is_aligned(Shape shape, const ResampleTarget& target);

/// `resample` into `result` for aligned grids, where every overlap is a rectangle.
void resample_aligned(const Image& source, const ResampleTarget& target, Image& result,
                      const Context& context);

}  // namespace pbrbake
