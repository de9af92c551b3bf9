#include "pbrbake/brdf_table.h"

#include "core/vector.h"
#include "support/catch.h"

namespace pbrbake::test {
namespace {

/// The BRDF without its Fresnel term.
double brdf_at(Brdf brdf, double row, double n_v, double n_l, double n_h) {
  if (brdf == Brdf::blinn) {
    const double power = std::exp2(10 * row + 1);
    return (power + 2) / (8 * pi) * std::pow(n_h, power);
  }
  const double aa = std::pow(row, 4);
  const auto lambda = [aa](double c) { return (std::sqrt(1 + aa * (1 / (c * c) - 1)) - 1) / 2; };
  const double distribution = aa / (pi * std::pow(n_h * n_h * (aa - 1) + 1, 2));
  return distribution / (1 + lambda(n_v) + lambda(n_l)) / (4 * n_v * n_l);
}

/// The midpoint rule over the directions of light, crowded around the reflection.
std::array<double, 2> integrate(Brdf brdf, double n_v, double row) {
  constexpr int steps = 700;
  const Vec3 view = {-std::sqrt(1 - n_v * n_v), 0, n_v};
  std::array<double, 2> sums{};
  for (const double end : {0.0, pi / 2}) {
    const double start = std::acos(n_v);
    for (int i = 0; i < steps; ++i) {
      const double s = (i + 0.5) / steps;
      const double polar = start + (end - start) * s * s * s;
      for (int j = 0; j < steps; ++j) {
        const double t = (j + 0.5) / steps;
        const double azimuth = pi * t * t * t;
        const Vec3 light = {std::sin(polar) * std::cos(azimuth),
                            std::sin(polar) * std::sin(azimuth), std::cos(polar)};
        const Vec3 half = normalized(light + view);
        const double angle =
            2 * std::sin(polar) * std::abs(end - start) * pi * 9 * s * s * t * t / steps / steps;
        const double part = brdf_at(brdf, row, n_v, light.z, half.z) * light.z * angle;
        const double fresnel = std::pow(1 - dot(view, half), 5);
        sums = {sums[0] + part * (1 - fresnel), sums[1] + part * fresnel};
      }
    }
  }
  return sums;
}

TEST_CASE("both tables match a brute-force integral over the light") {
  skip_under_qemu();
  constexpr int size = 64;
  for (const Brdf brdf : {Brdf::ggx, Brdf::blinn}) {
    const Image table = brdf_table({brdf, size}).levels[0];
    for (const int y : sized<std::vector<int>>({1, 12, 35, 63}, {12})) {
      for (const int x : sized<std::vector<int>>({0, 5, 30, 63}, {30})) {
        CAPTURE(name_of(brdf), x, y);
        const std::array<double, 2> expected = integrate(brdf, (x + 0.5) / size, (y + 0.5) / size);
        for (int c = 0; c < 2; ++c) CHECK_THAT(table.texel(x, y)[c], near(expected[c], 1e-4));
      }
    }
  }
}

TEST_CASE("the smoothest row of the GGX table is Schlick's Fresnel term") {
  const Image table = brdf_table({.size = 301}).levels[0];
  for (int x = 0; x < 301; x += 20) {
    const double fresnel = std::pow(1 - (x + 0.5) / 301, 5);
    CHECK_THAT(table.texel(x, 0)[0], near(1 - fresnel, 1e-4));
    CHECK_THAT(table.texel(x, 0)[1], near(fresnel, 1e-4));
  }
}

}  // namespace
}  // namespace pbrbake::test
