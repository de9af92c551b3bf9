#pragma once

#include <functional>
#include <span>

#include "scene/lightmap_layout.h"

namespace pbrbake {

/// Halves the sides of the `marked` triangles until none is longer than `longest_at` its middle.
/// The pieces are marked too. Neighbours cut the side that they share alike, so no cracks open.
void cut_long_sides(LitSurface& surface, std::vector<bool>& marked,
                    const std::function<double(Vec3)>& longest_at);

/// A backdrop is a ground or a dome that is so much larger than all else that it would take nearly
/// all texels. This cuts it up, and lowers the scale of each piece by its distance from the rest.
/// Returns whether there is one. `twins` are `smooth_twins`.
bool thin_out_backdrop(LitSurface& surface, const Model& model,
                       std::span<const std::uint32_t> twins);

}  // namespace pbrbake
