#include "pbrbake/brdf_table.h"
#include "pbrbake/prefilter.h"
#include "support/catch.h"
#include "support/scenes.h"

namespace pbrbake::test {
namespace {

double charlie_distribution(double alpha, double n_h) {
  return (2 + 1 / alpha) * std::pow(std::max(1 - n_h * n_h, 0.0), 0.5 / alpha) / (2 * pi);
}

TEST_CASE("the Charlie lobe scales a linear sky by its mean cosine") {
  const Environment source(
      Shape::cube, paint(Shape::cube, 48, [](Vec3 d) { return Vec3{1 + d.x, 1 + d.y, 1}; }));
  for (const bool exact : {false, true}) {
    const MipChain chain =
        prefilter(source, {.size = 4, .recipe = {.lobe = Lobe::charlie}, .exact = exact});
    for (int level = 0; level < 3; ++level) {
      // ∫ c²(1 − c)ˢ dc / ∫ c(1 − c)ˢ dc = 2/(s + 3). Level 0 has the roughness of level 1.
      const double roughness = std::max(level, 1) / 2.0;
      const double mean_cosine = 2 / (0.5 / (roughness * roughness) + 3);
      const Image expected = paint(Shape::cube, 4 >> level, [&](Vec3 d) {
        return Vec3{1 + mean_cosine * d.x, 1 + mean_cosine * d.y, 1};
      });
      CHECK(difference(chain.levels[level].image(), expected, 0) < 6e-4);
    }
  }
}

TEST_CASE("the sheen table holds the sums over half vectors that define it") {
  constexpr int size = 8;
  const Image table = brdf_table({Brdf::charlie, size}).levels[0];
  for (const auto [x, y] : {std::array{0, 0}, {0, 1}, {0, 7}, {1, 2}, {3, 3}, {7, 4}, {7, 7}}) {
    const double n_v = (x + 0.5) / size;
    const double roughness = (y + 0.5) / size;
    const double alpha = roughness * roughness;
    const Vec3 view{std::sqrt(1 - n_v * n_v), 0, n_v};
    const auto masking = [&](double c) {
      const double t = (1 - alpha) * (1 - alpha);
      const auto fit = [&](double at) {
        return std::lerp(21.5473, 25.3245, t) /
                   (1 +
                    std::lerp(3.82987, 3.32435, t) * std::pow(at, std::lerp(0.19823, 0.16801, t))) +
               std::lerp(-1.9776, -1.27393, t) * at + std::lerp(-4.32054, -4.85967, t);
      };
      return std::exp(c < 0.5 ? fit(c) : 2 * fit(0.5) - fit(1 - c));
    };
    Vec3 sums;
    constexpr int steps = 600;
    for (int i = 0; i < steps; ++i) {
      const double n_h = (i + 0.5) / steps;
      const double ring = std::sqrt(1 - n_h * n_h);
      const double lobe = charlie_distribution(alpha, n_h) * 2 * pi / (steps * steps);
      for (int j = 0; j < steps; ++j) {
        const double v_h = view.x * ring * std::cos((j + 0.5) * pi / steps) + n_v * n_h;
        const double n_l = 2 * v_h * n_h - n_v;
        if (n_l <= 0) continue;
        const double fitted =
            std::min(1.0, 1 / ((1 + masking(n_v) + masking(n_l)) * 4 * n_v * n_l));
        const double simple = std::min(1.0, 1 / (4 * (n_l + n_v - n_l * n_v)));
        const double sampled = 2 * pi * n_h * charlie_distribution(roughness, n_h);
        sums = sums + Vec3{fitted, simple, simple * sampled} * (lobe * n_l * 4 * v_h);
      }
    }
    CAPTURE(x, y);
    CHECK_THAT(table.texel(x, y)[0], near(sums.x, 5e-4));
    CHECK_THAT(table.texel(x, y)[1], near(sums.y, 5e-4));
    CHECK_THAT(table.texel(x, y)[2], near(sums.z, 5e-4));
  }
}

}  // namespace
}  // namespace pbrbake::test
