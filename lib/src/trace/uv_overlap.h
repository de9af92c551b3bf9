#pragma once

#include <span>
#include <string>

#include "trace/uv_islands.h"

namespace pbrbake {

/// Twice its area, with a sign for its winding.
[[nodiscard]] double doubled_uv_area(const UvCorners& corners);

/// Of the points of a grid over the unit square that lie in any triangle, the share that lie in
/// two.
[[nodiscard]] double overlapping_share(std::span<const UvCorners> triangles, int grid_size);

/// The islands that the UVs of an uncut surface have.
[[nodiscard]] std::vector<UvIsland> islands_in(const LitSurface& surface);

/// Why those UVs cannot hold a lightmap of this size. Empty if they can. Each part is judged by
/// itself, so that a large one does not hide the fault of a small one.
[[nodiscard]] std::string fault_of_uvs(const Model& model, const LitSurface& surface, int size);

}  // namespace pbrbake
