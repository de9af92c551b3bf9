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
        return within(0.8) ? 0.015 : shot.tiles ? 0.6 * tiles.texel(x / 20, y / 20)[c] : 0.3;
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

std::string camera_raw(const Image& linear) {
  const auto words = [](const std::vector<int>& values) {
    return std::string(reinterpret_cast<const char*>(values.data()), 4 * values.size());
  };
  std::string data;
  for (int y = 0; y < linear.height(); ++y) {
    for (int x = 0; x < linear.width(); ++x)
      data += words({static_cast<int>(65535 * linear.texel(x, y)[x % 2 + y % 2])}).substr(0, 2);
  }
  const auto size = static_cast<int>(data.size());
  for (const int entry : {32406, -15372, -4986, -9689, 18758, 415, 557, -2040, 10570})
    data += words({entry, 10000});
  data += words({1, 1, 1, 1, 1, 1});
  // TIFF's tag, type, count, and value or offset.
  const std::vector<std::array<int, 4>> tags = {{256, 4, 1, linear.width()},
                                                {257, 4, 1, linear.height()},
                                                {258, 3, 1, 16},
                                                {259, 3, 1, 1},
                                                {262, 3, 1, 32803},
                                                {271, 2, 2, 'A'},
                                                {272, 2, 2, 'B'},
                                                {273, 4, 1, 8},
                                                {277, 3, 1, 1},
                                                {278, 4, 1, linear.height()},
                                                {279, 4, 1, size},
                                                {33421, 3, 2, 0x20002},
                                                {33422, 1, 4, 0x02010100},
                                                {50706, 1, 4, 0x0401},
                                                {50717, 4, 1, 65535},
                                                {50721, 10, 9, 8 + size},
                                                {50728, 5, 3, 80 + size},
                                                {50778, 3, 1, 21}};
  std::string file = words({0x2A4949, 8 + static_cast<int>(data.size())}) + data +
                     words({static_cast<int>(tags.size())}).substr(0, 2);
  for (const auto& [tag, type, count, value] : tags)
    file += words({tag | type << 16, count, value});
  return file + words({0});
}

}  // namespace pbrbake::test
