#pragma once

#include "filter/tile.h"

namespace pbrbake {

/// Filters a panorama with a cosine lobe that covers only a few of its texels. The tree would have
/// to split each of those into many nodes. This takes each one whole, in closed form.
class SharpFilter {
 public:
  /// Whether it can be used for a level of this size, and is faster than the tree.
  [[nodiscard]] static bool suits(const Grid& source, const Kernel& kernel, int size);

  /// `contrast` is the brightest texel over the floor of the error measure. It refers to
  /// `panorama`.
  SharpFilter(const Image& panorama, const Kernel& kernel, double contrast);

  /// Sets the radiance at the texels of a leaf tile. False if the tile is too near a pole.
  [[nodiscard]] bool fill(const LevelGrid& level, const Mat3& source_from_result, TileArea area,
                          TileColours& colours) const;

  /// The texels round each point of a tile.
  struct alignas(64) Footprints {
    /// The angles from each point to the top and the left border of its texels.
    std::array<float, tile_points> top{};
    std::array<float, tile_points> left{};
    /// Of each point's angle from the north pole.
    std::array<float, tile_points> sine{};
    std::array<float, tile_points> cosine{};
    std::array<int, tile_points> first_row{};
    std::array<int, tile_points> first_column{};
    int rows = 0;
    int columns = 0;
    float step_x = 0;
    float step_y = 0;
    /// The root of the exponent.
    float per_width = 0;
  };
  using Sum = void(const Image& panorama, const Footprints& footprints, TileColours& colours);

 private:
  const Image* panorama_;
  Grid source_;
  Kernel kernel_;
  /// Light from further away does not matter.
  double reach_;
  Sum* sum_;
};

/// The version for this CPU.
[[nodiscard]] SharpFilter::Sum* choose_sharp_sum();

}  // namespace pbrbake
