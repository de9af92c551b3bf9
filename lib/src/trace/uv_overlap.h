#pragma once

#include <span>
#include <string>

#include "scene/second_uvs.h"

namespace pbrbake {

using UvCorners = CornerUvs::value_type;

/// Twice its area, with a sign for its winding.
[[nodiscard]] double doubled_uv_area(const UvCorners& corners);

/// Of the points of a grid over the unit square that lie in any triangle, the share that lie in
/// two.
[[nodiscard]] double overlapping_share(std::span<const UvCorners> triangles, int grid_size);

/// Of the texels that bilinear filtering reads, the share that it reads for two islands.
[[nodiscard]] double crowded_share(const Mesh& mesh, const CornerUvs& uvs, int size);

/// The model's TEXCOORD_1. It is all 0 where there is none.
[[nodiscard]] CornerUvs own_second_uvs(const Model& model);

/// Why these cannot hold a lightmap of this size. Empty if they can. Each part is judged by
/// itself, so that a large one does not hide the fault of a small one.
[[nodiscard]] std::string fault_of_uvs(const Model& model, const CornerUvs& uvs, int size);

}  // namespace pbrbake
