#pragma once

#include "scene/sampler.h"

namespace pbrbake {

/// As `pbr_ripple_normal` in shaders_ref/rain.glsl gives it, with green up.
[[nodiscard]] Float4 ripple_normal(const Sampler& ripples, double u, double v, double seconds,
                                   double rain);

}  // namespace pbrbake
