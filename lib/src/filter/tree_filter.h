#pragma once

#include <span>

#include "core/vector.h"
#include "filter/level_job.h"
#include "pbrbake/texture.h"

namespace pbrbake {

/// Fills every job's cube. `light` is the source's statistics, and sizes are powers of two.
void filter_with_tree(const Environment& source, const Statistics& light,
                      const Mat3& source_from_result, std::span<const LevelJob> jobs,
                      const Context& context);

}  // namespace pbrbake
