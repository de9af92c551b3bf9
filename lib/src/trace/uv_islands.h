#pragma once

#include <span>

#include "scene/second_uvs.h"

namespace pbrbake {

/// Triangles that are laid flat together.
struct UvIsland {
  std::vector<std::uint32_t> triangles;
  /// In the model's units. The width is not less than the height.
  double width = 0;
  double height = 0;
};

/// Covers every triangle that has an area. Sets `uvs` to each corner's place in its island, in the
/// model's units. `twins` are `smooth_twins`.
[[nodiscard]] std::vector<UvIsland> grow_islands(const Mesh& mesh,
                                                 std::span<const std::uint32_t> twins,
                                                 CornerUvs& uvs);

/// An island's part of a lightmap, with its padding, in texels.
struct AtlasPlace {
  int x = 0;
  int y = 0;
  int width = 0;
  int height = 0;
};

/// Packs the islands at the greatest density that fits, and moves `uvs` to where they then lie,
/// from 0 to 1. Throws Error if there are too many for the size.
[[nodiscard]] std::vector<AtlasPlace> pack_islands(std::span<const UvIsland> islands, int size,
                                                   CornerUvs& uvs, const Context& context);

}  // namespace pbrbake
