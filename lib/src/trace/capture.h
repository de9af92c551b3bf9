#pragma once

#include "trace/path_tracer.h"

namespace pbrbake {

/// The radiance that arrives at a point. `sky` is the tracer's, as a cube of the size that is
/// wanted.
[[nodiscard]] Cubemap capture_cube(const PathTracer& tracer, const Cubemap& sky, Vec3 position,
                                   int samples, const Context& context);

/// Whether a point is within a solid. `lit` says that light reaches it.
[[nodiscard]] bool is_inside_wall(const LevelGeometry& geometry, Vec3 position, bool lit);

/// The upright box whose faces lie on the walls, the floor and the ceiling round a point. Where
/// there is none, a face is as far off as the model is large.
[[nodiscard]] ParallaxBox fit_parallax_box(const LevelGeometry& geometry, Vec3 position);

}  // namespace pbrbake
