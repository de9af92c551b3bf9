// Beside Filament's cmgen, which must be on the path.

#include "pbrbake/brdf_table.h"
#include "pbrbake/compare.h"
#include "support/catch.h"
#include "support/scenes.h"
#include "support/workspace.h"

namespace pbrbake::test {
namespace {

/// Lopsided in every axis, and smooth enough that cmgen's sampling adds little noise.
Image lopsided(Shape shape, int width) {
  return paint(shape, width, [](Vec3 d) {
    const double spot = 6 * std::exp(12 * (dot(d, normalized({0.6, 0.5, -0.3})) - 1));
    return Vec3{1 + 0.8 * d.x + spot, 1 + 0.8 * d.y + 0.5 * spot, 1 + 0.8 * d.z};
  });
}

void check_against_cmgen(const Workspace& here) {
  constexpr double tolerance = 0.03;  // It rounds mantissas of five bits down.
  // Its default sampling blurs the rough levels by several per cent.
  here.must("cmgen --quiet --size=64 --ibl-no-prefilter --format=ktx --deploy=theirs sky.hdr");
  here.must("pbrbake prefilter sky.hdr -o ours.ktx --preset filament --size 64");
  const LoadedTexture ours = load_texture({here / "ours.ktx"});
  const LoadedTexture theirs = load_texture({here / "theirs/theirs_ibl.ktx"});
  CHECK(ours.format == theirs.format);
  // OpenGL's type, which Filament needs to be just as cmgen has it.
  CHECK(here.read("ours.ktx").substr(16, 4) == here.read("theirs/theirs_ibl.ktx").substr(16, 4));
  for (const LevelError& level : compare(ours.texture, theirs.texture).levels)
    CHECK(level.rms < tolerance);
  CHECK(compare(load_texture({here / "ours_skybox.ktx"}).texture,
                load_texture({here / "theirs/theirs_skybox.ktx"}).texture)
            .levels[0]
            .rms < tolerance);

  const auto found = ours.harmonics.value_or(Harmonics{}).coefficients;
  const auto expected = theirs.harmonics.value_or(Harmonics{}).coefficients;
  REQUIRE(found.size() == 9);
  REQUIRE(expected.size() == 9);
  for (int i = 0; i < 9; ++i) {
    for (int c = 0; c < 3; ++c)
      CHECK_THAT(found[i][c], near(expected[i][c], 0.01 * expected[0][c]));
  }
}

TEST_CASE("the filament preset agrees with cmgen in orientation, levels and harmonics") {
  const Workspace here;
  save(here / "sky.hdr", as_texture(Shape::panorama, lopsided(Shape::panorama, 2048)));
  check_against_cmgen(here);
}

TEST_CASE("the filament preset agrees with cmgen on a cross") {
  const Workspace here;
  save(here / "sky.hdr", as_texture(Shape::cube, lopsided(Shape::cube, 64)));
  check_against_cmgen(here);
}

TEST_CASE("the GGX table agrees with cmgen's") {
  const Workspace here;
  here.must("cmgen --quiet --size=32 --ibl-dfg=dfg.exr");
  const Image theirs = here.load_flat("dfg.exr");
  const Image ours = brdf_table({.size = 32}).levels[0];
  double worst = 0;
  for (int y = 1; y < 32; ++y) {
    for (int x = 0; x < 32; ++x) {
      // Its rows run upwards, and start one row late.
      for (int c = 0; c < 2; ++c)
        worst = worse(worst, std::abs(ours.texel(x, y)[c] - theirs.texel(x, 32 - y)[c]));
    }
  }
  CHECK(worst < 0.02);
}

}  // namespace
}  // namespace pbrbake::test
