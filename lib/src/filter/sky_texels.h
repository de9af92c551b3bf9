#pragma once

#include <array>
#include <vector>

#include "sphere/grid.h"

namespace pbrbake {

/// The texels of an RGB or RGBA panorama or cube, by their number in the image. It refers to that.
class SkyTexels {
 public:
  SkyTexels(Shape shape, Image& image);

  [[nodiscard]] const Grid& grid() const { return grid_; }
  [[nodiscard]] int number(int x, int y) const { return y * grid_.width() + x; }
  [[nodiscard]] float* values(int texel) const {
    return &image_->values()[static_cast<std::size_t>(texel) * image_->channels()];
  }
  /// The mean of the channels, so that a blue lamp counts as much as a green one.
  [[nodiscard]] float brightness(int texel) const { return sum3(load4(values(texel)) / 3); }

  [[nodiscard]] Vec3 direction(int texel) const;
  [[nodiscard]] double solid_angle(int texel);
  /// The mean squared angle from its middle.
  [[nodiscard]] double spread(int texel);
  /// Those that share a side with it, also across a seam or a pole.
  [[nodiscard]] std::array<int, 4> neighbours(int texel) const;

 private:
  Image* image_;
  Grid grid_;
  std::vector<Grid::Line> columns_;
  std::vector<Grid::Line> rows_;
  /// By the row of a face. Each is worked out when it is first needed.
  std::vector<std::vector<double>> solid_angles_;
};

}  // namespace pbrbake
