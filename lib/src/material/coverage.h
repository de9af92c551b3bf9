#pragma once

#include "material/material.h"
#include "material/plane.h"

namespace pbrbake {

/// 1 where a triangle covers a texel's centre. A triangle too small for that covers one texel.
[[nodiscard]] Plane uv_coverage(const std::vector<UvTriangle>& triangles, Size size);

}  // namespace pbrbake
