#include "support/chart.h"

#include "pbrbake/shading.h"
#include "support/scenes.h"

namespace pbrbake::test {

std::array<double, 2> Shot::place(double column, double row) const {
  const double scale = pitch / (1 + slant * (column - 2.5));
  const double u = scale * (column - 2.5);
  const double v = scale * (row - 1.5);
  const double angle = degrees * pi / 180;
  return {middle[0] + u * std::cos(angle) - v * std::sin(angle),
          middle[1] + u * std::sin(angle) + v * std::cos(angle)};
}

Image chart_photograph(const Shot& shot) {
  const Image tiles = noise(20, 18, 3, 5);
  Image image = noise(400, 360);
  const double angle = shot.degrees * pi / 180;
  for (int y = 0; y < image.height(); ++y) {
    for (int x = 0; x < image.width(); ++x) {
      const double right = (x + 0.5 - shot.middle[0]) / shot.pitch;
      const double down = (y + 0.5 - shot.middle[1]) / shot.pitch;
      const double u = right * std::cos(angle) + down * std::sin(angle);
      const double column = u / (1 - shot.slant * u) + 2.5;
      const double row =
          (down * std::cos(angle) - right * std::sin(angle)) / (1 - shot.slant * u) + 1.5;
      const auto within = [&](double margin) {
        return std::abs(column - 2.5) < 2.5 + margin && std::abs(row - 1.5) < 1.5 + margin;
      };
      const bool patch = within(0.5) && std::abs(column - std::round(column)) < 0.42 &&
                         std::abs(row - std::round(row)) < 0.42;
      const auto albedo = [&](int c) -> double {
        if (patch) {
          return linear_from_srgb(macbeth.at(6 * std::lround(row) + std::lround(column))[c] /
                                  255.0);
        }
        return within(0.8) ? 0.015 : 0.6 * tiles.texel(x / 20, y / 20)[c];
      };
      for (int c = 0; c < 3; ++c) {
        float& value = image.texel(x, y)[c];
        const double light =
            shot.exposure[c] * std::lerp(albedo(c), albedo((c + 1) % 3), shot.crosstalk) +
            shot.flare;
        value = static_cast<float>(light * (1 + shot.noise * (2 * value - 1)));
      }
    }
  }
  return image;
}

}  // namespace pbrbake::test
