#pragma once

#include "trace/path_tracer.h"

namespace pbrbake {

/// The largest face that is denoised, which takes 100 bytes a texel.
inline constexpr int largest_denoised_face = 1024;

/// The radiance that arrives at a point. `sky` is the tracer's, as a cube of the size that is
/// wanted.
[[nodiscard]] Cubemap capture_cube(const PathTracer& tracer, const Cubemap& sky, Vec3 position,
                                   int samples, bool denoised, const Context& context);

}  // namespace pbrbake
