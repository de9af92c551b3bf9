#pragma once

#include "material/material.h"
#include "material/plane.h"

namespace pbrbake {

/// The lit materials of a .gltf or .glb file, each once for each workflow that it has.
/// Throws Error with the cause alone.
[[nodiscard]] std::vector<Material> gltf_materials(const std::filesystem::path& file,
                                                   const Context& context);

/// 1 where a triangle covers a texel's centre. A triangle too small for that covers one texel.
[[nodiscard]] Plane uv_coverage(const std::vector<UvTriangle>& triangles, Size size);

}  // namespace pbrbake
