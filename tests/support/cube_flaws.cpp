#include "support/cube_flaws.h"

#include <algorithm>

#include "support/scenes.h"

namespace pbrbake::test {
namespace {

class Rms {
 public:
  void add(double value) {
    sum_ += value * value;
    ++count_;
  }
  void add(Vec3 value) { add(length(value) / std::sqrt(3)); }
  [[nodiscard]] double value() const { return std::sqrt(sum_ / std::max(count_, 1)); }

 private:
  double sum_ = 0;
  int count_ = 0;
};

}  // namespace

CubeFlaws find_flaws(const Image& decoded, const Image& source, double ceiling, double floor) {
  const auto error_at = [&](int x, int y) {
    const auto of = [&](int c) {
      const double expected = std::min<double>(source.texel(x, y)[c], ceiling);
      return (decoded.texel(x, y)[c] - expected) / (expected + floor);
    };
    return Vec3{of(0), of(1), of(2)};
  };
  Rms error;
  Rms tint;
  Rms seam;
  Rms border;
  const int size = source.width();
  for (int y = 0; y < source.height(); ++y) {
    for (int x = 0; x < size; ++x) {
      const Vec3 here = error_at(x, y);
      error.add(here);
      tint.add(here.y - (here.x + here.z) / 2);
      for (const auto [dx, dy] : {std::array{-1, 0}, {1, 0}, {0, -1}, {0, 1}}) {
        // A little beyond the texel's border.
        const Vec3 beyond = cube_direction(y / size, 2 * (x + 0.5 + 0.501 * dx) / size - 1,
                                           2 * (y % size + 0.5 + 0.501 * dy) / size - 1);
        const auto [next_x, next_y] = texel_at(Shape::cube, source, beyond);
        if (next_y / size != y / size) {
          seam.add(here - error_at(next_x, next_y));
        } else if (next_x / 4 != x / 4 || next_y / 4 != y / 4) {
          border.add(here - error_at(next_x, next_y));
        }
      }
    }
  }
  Image clipped = source;
  for (float& value : clipped.values())
    value = static_cast<float>(std::min<double>(value, ceiling));
  const auto light = [](const Image& image) {
    return total_light(Shape::cube, image, 0) + total_light(Shape::cube, image, 1) +
           total_light(Shape::cube, image, 2);
  };
  return {error.value(), tint.value(), seam.value(), border.value(),
          light(decoded) / light(clipped) - 1};
}

}  // namespace pbrbake::test
