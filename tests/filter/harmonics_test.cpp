#include <numeric>

#include "sphere/harmonic_basis.h"
#include "support/catch.h"
#include "support/scenes.h"
#include "support/workspace.h"

namespace pbrbake::test {
namespace {

/// Evenly spread.
std::vector<Vec3> normals(int count) {
  std::vector<Vec3> all;
  for (int i = 0; i < count; ++i) {
    const double y = 1 - (2.0 * i + 1) / count;
    const double angle = 2 * pi * std::numbers::phi * i;
    all.push_back(
        {std::sqrt(1 - y * y) * std::cos(angle), y, std::sqrt(1 - y * y) * std::sin(angle)});
  }
  return all;
}

double red_at(const Harmonics& harmonics, Vec3 normal) {
  return evaluate(harmonics, {normal.x, normal.y, normal.z})[0];
}

double darkest(const Harmonics& harmonics) {
  double deepest = -HUGE_VAL;
  for (const Vec3 n : normals(20000)) {
    for (const double value : evaluate(harmonics, {n.x, n.y, n.z}))
      deepest = worse(deepest, -value);
  }
  return -deepest;
}

/// The sum over small parts of each texel, with the clamped cosine's Legendre series cut off.
double series_at(const Environment& source, Vec3 normal, int count) {
  constexpr int parts = 24;
  const Image& image = source.image();
  double sum = 0;
  for (int y = 0; y < parts * image.height(); ++y) {
    for (int x = 0; x < parts * image.width(); ++x) {
      const double c =
          dot(normal, direction_at(source.shape(), image, (x + 0.5) / parts, (y + 0.5) / parts));
      double kernel = 1.0 / 4 + c / 2 + 5.0 / 32 * (3 * c * c - 1);
      if (count == 25) kernel -= 3.0 / 256 * ((35 * c * c - 30) * c * c + 3);
      sum += *image.texel(x / parts, y / parts) * kernel *
             solid_angle(source.shape(), image, 1.0 * x / parts, 1.0 * y / parts, 1.0 / parts);
    }
  }
  return sum / pi;
}

TEST_CASE("harmonics match a brute-force sum, even over huge texels") {
  for (const Environment& source :
       {Environment(Shape::panorama, noise(10, 5)), Environment(Shape::cube, noise(3, 18))}) {
    for (const int count : {9, 25}) {
      const Harmonics harmonics =
          irradiance_harmonics(source, {.count = count, .never_negative = false});
      REQUIRE(std::ssize(harmonics.coefficients) == count);
      for (const Vec3 normal : normals(30))
        CHECK_THAT(red_at(harmonics, normal), near(series_at(source, normal, count), 5e-5));
    }
  }
}

TEST_CASE("coefficients are those of Filament's basis, and a soft light needs no window") {
  const Environment source(Shape::panorama, paint(Shape::panorama, 1024, [](Vec3 d) {
                             const double light = 9 + 0.9 * d.y + 0.6 * d.z + 0.3 * d.x +
                                                  0.4 * d.y * d.x + 0.8 * d.y * d.z +
                                                  1.2 * (3 * d.z * d.z - 1) + 1.6 * d.z * d.x +
                                                  2 * (d.x * d.x - d.y * d.y);
                             return Vec3{light, 1, 0};
                           }));
  const Harmonics harmonics = irradiance_harmonics(source, {});
  CHECK(!harmonics.window);
  const std::array expected = {9.0, 0.6, 0.4, 0.2, 0.1, 0.2, 0.3, 0.4, 0.5};
  for (int i = 0; i < 9; ++i) CHECK_THAT(harmonics.coefficients[i][0], near(expected[i], 1e-4));
}

TEST_CASE("the basis is orthogonal, with the norms that it claims") {
  const std::vector<Vec3> directions = normals(50000);
  std::array<std::array<double, max_harmonics>, max_harmonics> products{};
  for (const Vec3 direction : directions) {
    const auto basis = basis_at(direction);
    for (int i = 0; i < max_harmonics; ++i) {
      for (int j = 0; j <= i; ++j) products[i][j] += basis[i] * basis[j];
    }
  }
  for (int i = 0; i < max_harmonics; ++i) {
    for (int j = 0; j <= i; ++j) {
      CHECK_THAT(4 * products[i][j] / 50000 * std::sqrt(basis_terms[i].norm * basis_terms[j].norm),
                 near(i == j ? 1 : 0, 1e-4));
    }
  }
}

TEST_CASE("a bare sun never gives negative light, and is windowed no more than that takes") {
  for (const Scene& scene : sun_scenes(64)) {
    for (const int count : {9, 25}) {
      CAPTURE(scene.name, count);
      const Harmonics harmonics = irradiance_harmonics(scene.source, {.count = count});
      CHECK(darkest(harmonics) >= 0);
      CHECK_THAT(
          harmonics.coefficients[0][0],
          near_ratio(total_light(scene.source.shape(), scene.source.image(), 0) / (4 * pi), 1e-5));
      if (!harmonics.window) continue;
      CHECK(darkest(irradiance_harmonics(scene.source, {.count = count,
                                                        .window = 1.05 * *harmonics.window,
                                                        .never_negative = false})) < 0);
    }
  }
}

TEST_CASE("harmonics turn and brighten with the environment") {
  const Environment source(Shape::panorama, noise(16, 8));
  const Harmonics plain = irradiance_harmonics(source, {.count = 25});
  const Harmonics turned = irradiance_harmonics(
      source, {.count = 25, .adjustment = {.yaw_degrees = 90, .exposure_stops = 1}});
  for (const Vec3 n : normals(20))
    CHECK_THAT(red_at(turned, {n.z, n.y, -n.x}), near_ratio(2 * red_at(plain, n), 1e-9));
}

TEST_CASE("the diffuse cube of a sky over black ground is (1 + y)/2") {
  const Environment source(Shape::panorama, paint(Shape::panorama, 128, [](Vec3 d) {
                             return Vec3{1, 1, 1} * (d.y > 0 ? 1 : 0);
                           }));
  const Image expected =
      paint(Shape::cube, 32, [](Vec3 d) { return Vec3{1, 1, 1} * ((1 + d.y) / 2); });
  const MipChain cube = prefilter(source, diffuse_cube_options());
  REQUIRE(cube.levels.size() == 1);
  CHECK(difference(cube.levels[0].image(), expected) < 5e-4);
}

}  // namespace
}  // namespace pbrbake::test
