#include "pbrbake/prefilter.h"

#include "support/accuracy.h"
#include "support/catch.h"
#include "support/scenes.h"

namespace pbrbake::test {
namespace {

/// Its colour tells the direction, and a lobe only pulls that towards grey.
Environment compass() {
  return {Shape::panorama, paint(Shape::panorama, 512, [](Vec3 d) { return Vec3{1, 1, 1} + d; })};
}

Vec3 shown_direction(const float* texel) {
  return normalized({texel[0] - 1.0, texel[1] - 1.0, texel[2] - 1.0});
}

double roughness(Ramp ramp, int size, int levels, int level) {
  return level_gloss({.lobe = Lobe::ggx, .ramp = ramp}, size, levels)
      .at(level)
      .roughness.value_or(0);
}

TEST_CASE("cosine chains have the documented powers") {
  const auto power = [](const Recipe& recipe, int levels, int level) {
    return level_gloss(recipe, 128, levels).at(level).power.value_or(0);
  };
  CHECK(power({}, 8, 0) == 2048);
  CHECK(power({}, 8, 7) == 2);
  CHECK(power({}, 1, 0) == 2048);
  CHECK(power({.gloss_scale = 8, .gloss_bias = 2}, 5, 1) == 256);
  CHECK(power({.power_drop = PowerDrop{1000, 0.5}}, 8, 3) == 125);
  CHECK(power({.sharp_base = true}, 6, 0) == 0);
  CHECK(power({.sharp_base = true}, 6, 1) == 512);
}

TEST_CASE("each GGX ramp inverts its engine's choice of level") {
  for (int level = 0; level < 5; ++level) {
    CHECK(roughness(Ramp::linear, 256, 5, level) * 4 == level);
    const double filament = roughness(Ramp::filament, 256, 5, level);
    CHECK_THAT(4 * filament * (2 - filament), near(level, 1e-12));
    const double unity = roughness(Ramp::unity, 256, 9, level);
    CHECK_THAT(6 * unity * (1.7 - 0.7 * unity), near(level, 1e-12));
    const double babylon = roughness(Ramp::babylon, 256, 9, level + 1);
    CHECK_THAT(0.8 * std::log2(256 * babylon * babylon), near(level + 1, 1e-12));
  }
  CHECK(roughness(Ramp::unity, 256, 9, 8) == 1);
  CHECK(roughness(Ramp::babylon, 256, 9, 0) == 0);
  CHECK(roughness(Ramp::babylon, 256, 9, 8) == 1);
}

TEST_CASE("a constant environment stays exactly constant") {
  for (const Vec3 colour : {Vec3{0.25, 3.7, 0}, Vec3{}}) {
    const auto constant = [&](Vec3) { return colour; };
    for (const Bake& bake : every_bake(16)) {
      for (const Cubemap& level :
           prefilter({Shape::panorama, paint(Shape::panorama, 64, constant)}, bake.options)
               .levels) {
        CHECK(difference(level.image(), paint(Shape::cube, level.size(), constant)) == 0);
      }
    }
  }
}

TEST_CASE("a mirror level is the resampled source") {
  const Image image = noise(64, 32);
  const Image plain =
      convert(as_texture(Shape::panorama, image), {.shape = Shape::cube, .size = 8}).levels[0];
  for (const Recipe& recipe : {Recipe{.sharp_base = true}, Recipe{.lobe = Lobe::ggx}}) {
    CHECK(difference(
              prefilter({Shape::panorama, image}, {.size = 8, .recipe = recipe}).levels[0].image(),
              plain) == 0);
  }
}

TEST_CASE("texels look where the edge fix-up says") {
  constexpr double n = 8;
  const std::array<std::pair<Edge, double (*)(int)>, 3> modes = {
      {{Edge::none, [](int x) { return 2 * (x + 0.5) / n - 1; }},
       {Edge::stretch, [](int x) { return 2 * x / (n - 1) - 1; }},
       {Edge::warp, [](int x) {
          const double u = 2 * (x + 0.5) / n - 1;
          return u + u * u * u * n * n / std::pow(n - 1, 3);
        }}}};
  for (const auto& [edge, u] : modes) {
    const Cubemap cube =
        prefilter(compass(), {.size = 8, .levels = 1, .recipe = {.edge = edge}}).levels[0];
    double worst = 0;
    for (int i = 0; i < 6 * 64; ++i) {
      const Vec3 expected = cube_direction(i / 64, u(i % 8), u(i / 8 % 8));
      worst =
          worse(worst, length(shown_direction(cube.texel(i / 64, i % 8, i / 8 % 8)) - expected));
    }
    CHECK(worst < 0.005);
  }
}

TEST_CASE("with an edge fix-up faces meet exactly at every level") {
  for (const Edge edge : {Edge::stretch, Edge::warp}) {
    const MipChain chain = prefilter({Shape::panorama, noise(64, 32)},
                                     {.size = 16, .recipe = {.sharp_base = true, .edge = edge}});
    for (const Cubemap& cube : chain.levels) {
      const int last = cube.size() - 1;
      for (int i = 0; i <= last; ++i) {
        CHECK(cube.texel(4, last, i)[0] == cube.texel(0, 0, i)[0]);         // +Z and +X
        CHECK(cube.texel(2, i, 0)[1] == cube.texel(5, last - i, 0)[1]);     // +Y and −Z
        CHECK(cube.texel(3, 0, i)[2] == cube.texel(1, last - i, last)[2]);  // −Y and −X
      }
    }
  }
}

TEST_CASE("turning and mirroring move the light as documented") {
  // What the middle of each face shows afterwards.
  const auto seen = [](const Adjustment& adjustment, int face) {
    return shown_direction(
        prefilter(compass(), {.size = 1, .adjustment = adjustment}).levels[0].texel(face, 0, 0));
  };
  CHECK(seen({.yaw_degrees = 90}, 0).z > 0.999);
  CHECK(seen({.pitch_degrees = 90}, 2).z > 0.999);
  CHECK(seen({.roll_degrees = 90}, 2).x > 0.999);
  CHECK(seen({.mirror = true}, 0).x < -0.999);
  CHECK(seen({.mirror = true, .yaw_degrees = 90}, 4).x > 0.999);
}

TEST_CASE("exposure scales the bake") {
  const Environment source(Shape::panorama, noise(32, 16));
  const MipChain plain = prefilter(source, {.size = 4});
  const MipChain dim = prefilter(source, {.size = 4, .adjustment = {.exposure_stops = -3}});
  CHECK(dim.levels[1].texel(3, 1, 0)[2] * 8 == plain.levels[1].texel(3, 1, 0)[2]);
}

TEST_CASE("prefilter refuses bad options and texels that are not light") {
  const Environment source(Shape::panorama, noise(8, 4));
  const auto refusal = [&](const PrefilterOptions& options) {
    return error_of([&] { return prefilter(source, options); });
  };
  CHECK_THAT(refusal({.size = 100}), says("power of two"));
  CHECK_THAT(refusal({.size = 16384}), says("8192"));
  CHECK_THAT(refusal({.size = 8, .levels = 5}), says("--levels"));
  CHECK_THAT(refusal({.recipe = {.gloss_scale = 40}}), says("--gloss-scale"));
  CHECK_THAT(refusal({.recipe = {.power_drop = PowerDrop{100, 2}}}), says("--drop"));
  CHECK_THAT(refusal({.adjustment = {.yaw_degrees = NAN}}), says("--rotate"));
  for (const float value : {-1.0F, NAN, INFINITY}) {
    Image image = noise(8, 4);
    image.texel(3, 2)[1] = value;
    CHECK_THAT(error_of([&] { return prefilter({Shape::panorama, image}, {}); }),
               says("not radiance"));
  }
}

}  // namespace
}  // namespace pbrbake::test
