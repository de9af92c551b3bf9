#include "pbrbake/brdf_table.h"
#include "pbrbake/prefilter.h"
#include "pbrbake/shading.h"
#include "shading/lod.h"
#include "shading/tint_sphere.h"
#include "shading/water.h"
#include "support/catch.h"
#include "support/scenes.h"

namespace pbrbake::test {
namespace {

constexpr Float4 up = {0, 0, 1, 0};

TEST_CASE("direct light has the values of its closed forms") {
  CHECK_THAT(direct_blinn(splat(0.04F), 30, up, up, up)[0], near(0.04 * 32 / 8, 1e-6));
  // With the light 60° off, N·H and L·H are both cos 30°.
  const double c = std::sqrt(0.75);
  CHECK_THAT(direct_blinn(splat(0.5F), 6, up, up, to_float4({c, 0, 0.5}))[0],
             near((0.5 + 0.5 * std::pow(1 - c, 5)) * std::pow(c, 6) * 0.5, 1e-6));
  CHECK_THAT(glossy_fresnel(splat(0.04F), 0.6F, 0.5F)[0], near(0.04 + 0.56 / 32, 1e-6));
  CHECK_THAT(glossy_fresnel(splat(0.9F), 0.6F, 0)[0], near(0.9, 1e-6));
  CHECK(area_light_power(1024, 0.5F, 0.5F) == 64);
  CHECK(area_light_power(1024, 4, 0.5F) == 1024);
  CHECK_THAT(tone_map(splat(8))[0], near(1, 1e-6));
}

TEST_CASE("direct GGX light from every side adds up to the BRDF table") {
  const Image table = brdf_table({}).levels[0];
  const Image grid(512, 256);
  const Float4 v = {0.8F, 0, 0.6F, 0};
  for (const float roughness : {0.4F, 0.9F}) {
    double sum = 0;
    for (int y = 0; y < grid.height(); ++y) {
      for (int x = 0; x < grid.width(); ++x) {
        const Float4 l = to_float4(direction_at(Shape::panorama, grid, x + 0.5, y + 0.5));
        sum += direct_ggx(splat(0.3F), roughness * roughness, up, v, l)[0] *
               solid_angle(Shape::panorama, grid, x, y) / pi;
      }
    }
    CHECK_THAT(sum, near_ratio(split_sum(table, splat(0.3F), roughness, 0.6F)[0], 0.002));
  }
}

TEST_CASE("the lod for a level's gloss is that level") {
  for (const Recipe& recipe :
       {Recipe{}, Recipe{.power_drop = PowerDrop{900, 0.4}}, Recipe{.lobe = Lobe::ggx},
        Recipe{.lobe = Lobe::ggx, .ramp = Ramp::filament},
        Recipe{.lobe = Lobe::ggx, .ramp = Ramp::unity},
        Recipe{.lobe = Lobe::ggx, .ramp = Ramp::babylon}}) {
    const std::vector<LevelGloss> levels = level_gloss(recipe, 256, 7);
    for (int level = 0; level < 7; ++level) {
      const auto [power, roughness] = levels[level];
      const double smoothness =
          power ? smoothness_from_blinn_power(*power) : 1 - roughness.value_or(0);
      CHECK_THAT((ChainScale{recipe, 256, 7}.lod(static_cast<float>(smoothness))),
                 near(level, 1e-4));
    }
  }
}

TEST_CASE("a tint sphere adds the cosine cubed from outside, and from inside the density ahead") {
  CHECK_THAT(tint_sphere(0.6F), near(0.216, 1e-6));
  CHECK_THAT(tint_sphere(1, 1), near(0.5, 1e-6));
  double sum = 0;
  for (int i = 0; i < 1000; ++i)
    sum += 0.75 * (1 - 0.6 * 0.6 - std::pow(0.8 - (i + 0.5) * 0.0011, 2)) * 0.0011;
  CHECK_THAT(tint_sphere(0.8F, 1.1F), near(sum, 1e-5));
}

TEST_CASE("a rough surface of albedo 0.5, fully wet, has albedo 0.1 and smoothness 0.46") {
  const SurfacePoint wet =
      wetted({splat(0.5F), splat(0.04F), 0.1F, up}, wetness_of(porosity_of(0.1F), 1, 0), up);
  CHECK_THAT(wet.albedo[0], near(0.1, 1e-6));
  CHECK_THAT(wet.smoothness, near(0.46, 1e-6));
}

}  // namespace
}  // namespace pbrbake::test
