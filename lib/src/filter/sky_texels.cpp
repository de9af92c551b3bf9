#include "filter/sky_texels.h"

namespace pbrbake {

SkyTexels::SkyTexels(Shape shape, Image& image)
    : image_(&image), grid_(shape, image), solid_angles_(grid_.height()) {
  for (int x = 0; x < grid_.width(); ++x) columns_.push_back(grid_.column(x + 0.5));
  for (int y = 0; y < grid_.height(); ++y) rows_.push_back(grid_.row(y + 0.5));
}

Vec3 SkyTexels::direction(int texel) const {
  const int row = texel / grid_.width();
  return grid_.direction(row / grid_.height(), columns_[texel % grid_.width()],
                         rows_[row % grid_.height()]);
}

double SkyTexels::solid_angle(int texel) {
  const int y = texel / grid_.width() % grid_.height();
  std::vector<double>& row = solid_angles_[y];
  if (row.empty()) {
    row = grid_.solid_angles(y);
    // All of a panorama's row are alike.
    if (!grid_.is_cube()) row = {row.front()};
  }
  return row[texel % row.size()];
}

double SkyTexels::spread(int texel) {
  const double area = solid_angle(texel);
  const double height = grid_.is_cube() ? std::sqrt(area) : grid_.step_y();
  return (height * height + area * area / (height * height)) / 12;
}

std::array<int, 4> SkyTexels::neighbours(int texel) const {
  const int width = grid_.width();
  const int height = grid_.height();
  const CubeTexel own{texel / width / height, texel % width, texel / width % height};
  const auto step = [&](int dx, int dy) {
    CubeTexel next{own.face, own.x + dx, own.y + dy};
    const bool over = next.y < 0 || next.y >= height;
    if (grid_.is_cube() && (over || next.x < 0 || next.x >= width)) {
      next = across_edge(own, dx, dy, width);
    } else if (over) {
      next = {0, own.x + width / 2, own.y};
    }
    return number((next.x + width) % width, next.face * height + next.y);
  };
  return {step(-1, 0), step(1, 0), step(0, -1), step(0, 1)};
}

}  // namespace pbrbake
