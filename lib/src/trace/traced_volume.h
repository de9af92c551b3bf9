#pragma once

#include "probe/volume_grid.h"
#include "trace/path_tracer.h"

namespace pbrbake {

/// An irradiance volume whose every point is traced. Points inside walls take the mean of their
/// neighbours. Throws Error if all are inside walls.
[[nodiscard]] Volume trace_volume(const PathTracer& tracer, const IrradianceGrid& grid,
                                  const HarmonicsOptions& options, LightContent content,
                                  int samples, const Context& context);

}  // namespace pbrbake
