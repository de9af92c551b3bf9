#pragma once

#include <span>

#include "scene/lightmap_layout.h"

namespace pbrbake {

/// Triangles that are laid flat together.
struct UvIsland {
  std::vector<std::uint32_t> triangles;
  /// In the model's units.
  double width = 0;
  double height = 0;
  double area = 0;
};

/// Covers every triangle that has an area and a scale, and sets the surface's UVs, in the model's
/// units. Islands grow over the sides that have `twins`.
[[nodiscard]] std::vector<UvIsland> grow_islands(LitSurface& surface,
                                                 std::span<const std::uint32_t> twins);

/// Shares out an island's triangles among squares of this side, by their middles.
[[nodiscard]] std::vector<UvIsland> in_squares(const UvIsland& island, double side,
                                               LitSurface& surface);

}  // namespace pbrbake
