#include "pbrbake/compare.h"
#include "support/catch.h"
#include "support/cube_flaws.h"
#include "support/scenes.h"
#include "support/workspace.h"

namespace pbrbake::test {
namespace {

using enum TexelFormat;

/// Smooth and grey, over five stops.
Texture grey_sky() {
  return as_texture(Shape::cube, paint(Shape::cube, 64, [](Vec3 d) {
                      return Vec3{1, 1, 1} * std::exp2(2.5 * dot(d, normalized({1, 2, 0.5})));
                    }));
}

/// BC3's colour is plain BC1, which minimises the error of codes.
CubeFlaws flaws_in(const Texture& sky, TexelFormat format) {
  const Texture stored = Workspace().round_trip(sky, {.format = format, .range_scale = 6}).texture;
  return find_flaws(stored.levels[0], sky.levels[0], 6, 0);
}

TEST_CASE("a grey gradient in BC1 turns neither green nor purple") {
  const CubeFlaws flaws = flaws_in(grey_sky(), bc1);
  CHECK(flaws.tint < 0.02);
  CHECK(flaws.tint < 0.8 * flaws_in(grey_sky(), TexelFormat::bc3).tint);
  CHECK(flaws.error < 0.025);
}

TEST_CASE("the faces of a BC1 cube meet more closely than the blocks within one") {
  const CubeFlaws flaws = flaws_in(grey_sky(), bc1);
  CHECK(flaws.seam < 0.6 * flaws.block_border);
  CHECK(flaws.seam < 0.6 * flaws_in(grey_sky(), TexelFormat::bc3).seam);
}

TEST_CASE("a BC1 cube keeps the light that it does not clip, even in blocks of great contrast") {
  const Texture chain = to_texture(prefilter(
      {Shape::panorama, one_sun(Shape::panorama, 1024, {1, 0.3, 0.2}, 0.2)}, {.size = 32}));
  const LoadedTexture stored = Workspace().round_trip(chain, {.format = bc1, .clip = true});
  for (std::size_t i = 0; i < chain.levels.size(); ++i) {
    CHECK_THAT(find_flaws(stored.texture.levels[i], chain.levels[i], stored.range_scale, 1).light,
               near(0, 0.06));
  }
}

TEST_CASE("the chosen range scale is about the best of all") {
  const Workspace here;
  for (const double glow : {0.0, 30.0, 3000.0}) {
    CAPTURE(glow);
    const Image sky = paint(Shape::panorama, 128, [glow](Vec3 d) {
      return Vec3{0.02, 0.03, 0.05} * std::exp2(3 * d.y) +
             Vec3{1, 0.9, 0.7} * (glow * std::exp(300 * (d.x - 1)));
    });
    const Texture chain = to_texture(prefilter({Shape::panorama, sky}, {.size = 32}));
    const auto error = [&](std::optional<double> scale) {
      const Texture stored =
          here.round_trip(chain, {.format = bc1, .range_scale = scale, .clip = true}).texture;
      const auto [red, green, blue] = statistics(chain).mean;
      double sum = 0;
      for (std::size_t i = 0; i < chain.levels.size(); ++i) {
        sum += std::pow(
            find_flaws(stored.levels[i], chain.levels[i], HUGE_VAL, (red + green + blue) / 300)
                .error,
            2);
      }
      return std::sqrt(sum);
    };
    double least = HUGE_VAL;
    for (int step = -12; step < 24; ++step) least = std::min(least, error(std::exp2(step / 2.0)));
    CHECK(error(std::nullopt) < 1.1 * least);
  }
}

TEST_CASE("a black cube and one that ends at 1 need no range scale") {
  CHECK(encode(to_texture({{Cubemap(4)}}), {bc1}).range_scale == 1);
  CHECK(encode(as_texture(Shape::cube, noise(4, 24)), {bc1}).range_scale == 1);
}

}  // namespace
}  // namespace pbrbake::test
