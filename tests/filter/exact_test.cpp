#include "pbrbake/prefilter.h"
#include "support/catch.h"
#include "support/scenes.h"

namespace pbrbake::test {
namespace {

using Weight = std::function<double(double cosine)>;

Image exact_cosine(const Environment& source, Lobe lobe, double power, int size) {
  return prefilter(source, {.size = size,
                            .levels = 1,
                            .recipe = {.lobe = lobe, .power_drop = PowerDrop{power}},
                            .exact = true})
      .levels[0]
      .image();
}

Weight ggx(double roughness) {
  return [alpha = roughness * roughness](double c) {
    return c / std::pow((1 + c) / 2 * (alpha * alpha - 1) + 1, 2);
  };
}

/// ∫ K dc from 0 to 1, by the midpoint rule.
double integrate(const Weight& weight) {
  constexpr int steps = 200000;
  double sum = 0;
  for (int i = 0; i < steps; ++i) sum += weight((i + 0.5) / steps);
  return sum / steps;
}

TEST_CASE("exact: a linear environment is scaled by the lobe's first band") {
  const auto scaled_by = [](double band) {
    return [band](Vec3 d) { return Vec3{1, 1, 1} + d * band; };
  };
  for (const Shape shape : {Shape::panorama, Shape::cube}) {
    const Environment source(shape, paint(shape, shape == Shape::cube ? 128 : 512, scaled_by(1)));
    for (const auto& [lobe, exponent] : {std::pair{Lobe::phong, 6.0},
                                         {Lobe::phong_brdf, 7.0},
                                         {Lobe::blinn, 1.5},
                                         {Lobe::blinn_brdf, 2.5}}) {
      const Image expected = paint(Shape::cube, 2, scaled_by((exponent + 1) / (exponent + 2)));
      CHECK(difference(exact_cosine(source, lobe, 6, 2), expected) < 3e-5);
    }
  }
}

TEST_CASE("exact: a lit hemisphere gives the irradiance of a tilted plane") {
  const Environment source(Shape::panorama, paint(Shape::panorama, 4, [](Vec3 d) {
                             return d.y > 0 ? Vec3{1, 1, 1} : Vec3{};
                           }));
  const Image expected =
      paint(Shape::cube, 4, [](Vec3 d) { return Vec3{1, 1, 1} * ((1 + d.y) / 2); });
  CHECK(difference(exact_cosine(source, Lobe::phong, 1, 4), expected) < 1e-5);
}

TEST_CASE("exact: a polar cap seen from its centre gives the lobe's integral over it") {
  // The top row of 64 is a cap of π/64, and the 1×1 level's +Y texel looks straight at it.
  Image cap(128, 64);
  std::fill_n(cap.values().begin(), 3 * 128, 1.0F);
  const Environment source(Shape::panorama, cap);
  const double edge = std::cos(pi / 64);
  for (const double power : {0.3, 50.0, 2048.0}) {
    CHECK_THAT(exact_cosine(source, Lobe::phong, power, 1).texel(0, 2)[0],
               near_ratio(1 - std::pow(edge, power + 1), 1e-4));
  }
  // At roughness 1, GGX is the plain cosine.
  const MipChain chain =
      prefilter(source, {.size = 2, .recipe = {.lobe = Lobe::ggx}, .exact = true});
  CHECK_THAT(chain.levels.back().texel(2, 0, 0)[0], near_ratio(1 - edge * edge, 1e-4));
}

TEST_CASE("exact: one large texel is integrated as a patch with the GGX formula") {
  constexpr int parts = 150;
  for (const Shape shape : {Shape::panorama, Shape::cube}) {
    const Image image = one_sun(shape, shape == Shape::cube ? 8 : 32, {0.3, 0.9, -0.5}, 0);
    const auto [x, y] = texel_at(shape, image, {0.3, 0.9, -0.5});
    std::vector<std::pair<Vec3, double>> points;
    for (int j = 0; j < parts; ++j) {
      for (int i = 0; i < parts; ++i) {
        points.emplace_back(
            direction_at(shape, image, x + (i + 0.5) / parts, y + (j + 0.5) / parts),
            solid_angle(shape, image, x + 1.0 * i / parts, y + 1.0 * j / parts, 1.0 / parts));
      }
    }
    const MipChain chain =
        prefilter({shape, image}, {.size = 16, .recipe = {.lobe = Lobe::ggx}, .exact = true});
    for (int level = 1; level <= 4; ++level) {
      const Weight weight = ggx(level / 4.0);
      const double integral = 2 * pi * integrate(weight);
      const Image expected = paint(Shape::cube, 16 >> level, [&](Vec3 d) {
        double sum = 0;
        for (const auto& [light, angle] : points)
          sum += angle * weight(std::max(0.0, dot(d, light)));
        return Vec3{1e6, 6e5, 1e4} * (sum / integral);
      });
      CAPTURE(name_of(shape), level);
      CHECK(difference(chain.levels[level].image(), expected,
                       0.01 * total_light(shape, image, 0) / (4 * pi)) < 2e-4);
    }
  }
}

}  // namespace
}  // namespace pbrbake::test
