// Writes a procedural panorama: a blue sky with a sun, over a chequered ground. The quick start and
// the benchmarks bake it when they are given no file.

#include <algorithm>
#include <array>
#include <cmath>
#include <iostream>
#include <numbers>
#include <string>

#include "pbrbake/io.h"

namespace {

using Rgb = std::array<double, 3>;

constexpr double pi = std::numbers::pi;
constexpr std::array sun = {0.48, 0.6, 0.64};  // A unit vector.
// Twice the real sun's radius, so that it covers a few texels of a 1k panorama.
constexpr double sun_radius = 0.0093;

Rgb mix(const Rgb& a, const Rgb& b, double t) {
  return {std::lerp(a[0], b[0], t), std::lerp(a[1], b[1], t), std::lerp(a[2], b[2], t)};
}

Rgb radiance(double x, double y, double z) {
  constexpr Rgb haze = {0.9, 0.9, 0.95};
  if (y < 0) {
    const bool light = (std::lround(1.5 * x / y) + std::lround(1.5 * z / y)) % 2 == 0;
    return mix(light ? Rgb{0.42, 0.33, 0.22} : Rgb{0.09, 0.12, 0.05}, haze, std::exp(14 * y));
  }
  const double angle = std::acos(std::min(1.0, x * sun[0] + y * sun[1] + z * sun[2]));
  if (angle < sun_radius) return {16000, 14400, 12000};
  return mix(mix({0.1, 0.25, 0.75}, haze, std::exp(-5 * y)), {6, 5.4, 4.4}, std::exp(-12 * angle));
}

Rgb direction_at(double column, double row, int width) {
  const double latitude = 2 * pi * row / width;
  const double longitude = 2 * pi * (column / width - 0.5);
  return {std::sin(latitude) * std::sin(longitude), std::cos(latitude),
          std::sin(latitude) * std::cos(longitude)};
}

/// Texels near the sun take many samples, so that it has the same light at any width.
Rgb texel_colour(int column, int row, int width) {
  const auto [x, y, z] = direction_at(column + 0.5, row + 0.5, width);
  const double step = 2 * pi / width;
  const bool near_sun =
      x * sun[0] + y * sun[1] + z * sun[2] > std::cos(std::min(sun_radius + step, pi));
  const int count = near_sun ? static_cast<int>(8 * step / sun_radius) + 1 : 1;
  Rgb sum{};
  for (int down = 0; down < count; ++down) {
    for (int across = 0; across < count; ++across) {
      const Rgb at =
          direction_at(column + (across + 0.5) / count, row + (down + 0.5) / count, width);
      const Rgb colour = radiance(at[0], at[1], at[2]);
      for (int c = 0; c < 3; ++c) sum.at(c) += colour.at(c) / count / count;
    }
  }
  return sum;
}

}  // namespace

int main(int argc, char** argv) {
  if (argc < 2 || argc > 3) {
    std::cerr << "usage: sample-sky OUT.hdr [WIDTH]\n";
    return 2;
  }
  try {
    const int width = argc == 3 ? std::stoi(argv[2]) : 1024;
    pbrbake::Texture sky{.shape = pbrbake::Shape::panorama};
    pbrbake::Image& image = sky.levels.emplace_back(width, width / 2);
    for (int row = 0; row < image.height(); ++row) {
      for (int column = 0; column < width; ++column) {
        const Rgb colour = texel_colour(column, row, width);
        for (int c = 0; c < 3; ++c) image.texel(column, row)[c] = static_cast<float>(colour[c]);
      }
    }
    pbrbake::save(argv[1], sky);
  } catch (const std::exception& error) {
    std::cerr << "error: " << error.what() << '\n';
    return 2;
  }
}
