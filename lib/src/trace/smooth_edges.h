#pragma once

#include "scene/model.h"

namespace pbrbake {

/// Side k of triangle t runs from its corner k to the next, and has the number 3t + k.
inline constexpr std::uint32_t no_twin = ~0U;

/// Of unit length, or 0 if the triangle has no area.
[[nodiscard]] Vec3 flat_normal_of(const Mesh& mesh, std::size_t triangle);
[[nodiscard]] double area_of(const Mesh& mesh, std::size_t triangle);
/// The file's normal, or the flat one if the file has none or its normal faces backwards.
[[nodiscard]] Vec3 corner_normal(const Model& model, std::size_t triangle, int corner,
                                 Vec3 flat_normal);

/// For each side, the side of another triangle that runs back along it, if the two are shaded alike
/// there. Vertices at one position count as one.
[[nodiscard]] std::vector<std::uint32_t> smooth_twins(const Model& model);

}  // namespace pbrbake
