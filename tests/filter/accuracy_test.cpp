#include <set>

#include "filter/exact_filter.h"
#include "pbrbake/compare.h"
#include "platform/dispatch.h"
#include "support/check_accuracy.h"
#include "support/scenes.h"
#include "support/workspace.h"

namespace pbrbake::test {
namespace {

bool same_bytes(const MipChain& a, const MipChain& b) {
  return std::equal(
      a.levels.begin(), a.levels.end(), b.levels.begin(), b.levels.end(),
      [](const Cubemap& p, const Cubemap& q) { return difference(p.image(), q.image()) == 0; });
}

Environment textured_sky() {
  Image image = noise(256, 128);
  image.texel(77, 40)[0] = 1e5;
  return {Shape::panorama, std::move(image)};
}

/// One for each version of the inner loops.
std::vector<PrefilterOptions> each_loop() {
  return {{.size = 64},
          {.size = 64, .recipe = {.lobe = Lobe::ggx, .ramp = Ramp::filament}},
          {.size = 16, .recipe = {.lobe = Lobe::phong, .power_drop = PowerDrop{1e5, 0.01}}},
          {.size = 2, .exact = true},
          {.size = 4, .recipe = {.lobe = Lobe::ggx}, .exact = true}};
}

MipChain bake_with(SimdTarget target, const PrefilterOptions& options) {
  if (target > best_simd_target()) skip("this CPU lacks " + std::string(name_of(target)));
  const ScopedVariable simd("PBRBAKE_SIMD", name_of(target));
  REQUIRE(simd_target() == target);
  return prefilter(textured_sky(), options);
}

void check_same_bytes(SimdTarget narrow, SimdTarget wide) {
  for (const PrefilterOptions& options : each_loop()) {
    CHECK(same_bytes(bake_with(narrow, options), bake_with(wide, options)));
  }
}

void check_target(SimdTarget target) {
  for (const PrefilterOptions& options : each_loop()) {
    check_accuracy(Reference(textured_sky(), options, 200), bake_with(target, options));
  }
}

TEST_CASE("every lobe is accurate at every texel for a sun on black") {
  for (const Scene& scene : sun_scenes(1024)) {
    if (scene.name.find("sky") != std::string::npos) continue;
    for (const Bake& bake : every_bake(32)) {
      CAPTURE(scene.name, bake.name);
      check_accuracy(scene.source, bake.options, 6 * 32 * 32);
    }
  }
}

TEST_CASE("every lobe is accurate for a sun in a sky") {
  skip_under_qemu();
  for (const Scene& scene : sun_scenes(128)) {
    if (scene.name.find("sky") == std::string::npos) continue;
    for (const Bake& bake : every_bake(128)) {
      CAPTURE(scene.name, bake.name);
      check_accuracy(scene.source, bake.options, 100);
    }
  }
}

TEST_CASE("every lobe is accurate on awkward sources") {
  skip_under_qemu();
  for (const Scene& scene : awkward_scenes()) {
    for (const Bake& bake : every_bake(64)) {
      CAPTURE(scene.name, bake.name);
      check_accuracy(scene.source, bake.options, 100);
    }
  }
}

TEST_CASE("even light stays even at every texel and at the poles") {
  skip_under_qemu();
  const auto white = [](Vec3) { return Vec3{1, 1, 1}; };
  for (const int width : sized<std::vector<int>>({1024, 250}, {250})) {
    // Two slivers at the pole cancel. They widen the source's range, which results are kept within.
    Image image = paint(Shape::panorama, width, white);
    std::fill_n(image.texel(0, 0), 3, 0.9F);
    std::fill_n(image.texel(1, 0), 3, 1.1F);
    for (const Bake& bake : every_bake(sized(128, 32))) {
      CAPTURE(width, bake.name);
      const Texture chain = to_texture(prefilter({Shape::panorama, image}, bake.options));
      Texture even{.shape = Shape::cube};
      for (const Image& level : chain.levels)
        even.levels.push_back(paint(Shape::cube, level.width(), white));
      for (const LevelError& error : compare(chain, even).levels) {
        CHECK(error.rms <= rms_limit);
        CHECK(error.worst <= worst_limit / 2);
      }
    }
  }
}

TEST_CASE("random scenes are accurate") {
  skip_under_qemu();
  for (unsigned seed = 0; seed < 60; ++seed) {
    const Bake bake = random_bake(seed);
    CAPTURE(seed, bake.name);
    check_accuracy(random_scene(seed).source, bake.options, 100);
  }
}

TEST_CASE("unusual sizes and powers and turns are accurate") {
  skip_under_qemu();
  const auto phong = [](double power) {
    return Recipe{.lobe = Lobe::phong, .power_drop = PowerDrop{power}};
  };
  const std::vector<PrefilterOptions> bakes = {
      {.size = 1},
      {.size = 4, .levels = 1, .recipe = phong(1e5)},
      {.size = 16, .levels = 1, .recipe = phong(1e7)},
      {.size = 32, .levels = 1, .recipe = phong(0.5)},
      {.size = sized(512, 128), .levels = 2},
      {.size = 64, .recipe = {.edge = Edge::stretch}},
      {.size = 64, .recipe = {.lobe = Lobe::ggx, .edge = Edge::warp}},
      {.size = 64,
       .adjustment = {.mirror = true, .roll_degrees = 5, .pitch_degrees = 70, .yaw_degrees = -20}}};
  const Environment source = textured_sky();
  for (std::size_t i = 0; i < bakes.size(); ++i) {
    CAPTURE(i);
    check_accuracy(source, bakes[i], 200);
  }
}

TEST_CASE("the sharpest and the bluntest lobes are accurate on suns and awkward sources") {
  skip_under_qemu();
  std::vector<Scene> scenes = awkward_scenes();
  std::ranges::move(sun_scenes(512), std::back_inserter(scenes));
  for (const Scene& scene : scenes) {
    for (const PowerDrop chain : {PowerDrop{4e5, 0.05}, PowerDrop{0.5, 0.02}}) {
      CAPTURE(scene.name, chain.power);
      check_accuracy(
          scene.source,
          {.size = 64, .levels = 2, .recipe = {.lobe = Lobe::phong, .power_drop = chain}}, 60);
    }
  }
}

TEST_CASE("the darkest and the brightest floats are filtered as accurately as any") {
  skip_under_qemu();
  for (const float scale : {1e-25F, 3e33F}) {
    Image image = textured_sky().image();
    for (float& value : image.values()) value *= scale;
    check_accuracy({Shape::panorama, std::move(image)}, {.size = 16}, 100);
  }
}

TEST_CASE("a pure red sun does not leak into green or blue") {
  skip_under_qemu();
  Image image = noise(256, 128);
  image.texel(30, 50)[0] = 1e12F;
  check_accuracy({Shape::panorama, std::move(image)}, {.size = 64}, 200);
}

TEST_CASE("any number of threads gives the same bytes") {
  skip_under_qemu();
  const Environment source = textured_sky();
  for (const PrefilterOptions& options : each_loop()) {
    const MipChain alone = prefilter(source, options, {.threads = 1});
    for (const int threads : {0, 2, 3, 16})
      CHECK(same_bytes(prefilter(source, options, {.threads = threads}), alone));
  }
}

// Otherwise the tests below would compare a kernel with itself.
TEST_CASE("each target has kernels of its own") {
  if (best_simd_target() < SimdTarget::sse4) skip("this CPU has one target");
  const auto kernel_of = [](SimdTarget target) {
    const ScopedVariable simd("PBRBAKE_SIMD", name_of(target));
    return choose_exact_sum();
  };
  std::set kernels = {kernel_of(SimdTarget::baseline)};
  for (const SimdTarget target : {SimdTarget::sse4, SimdTarget::avx2, SimdTarget::avx512}) {
    CAPTURE(name_of(target));
    if (target <= best_simd_target()) CHECK(kernels.insert(kernel_of(target)).second);
  }
}

TEST_CASE("AVX2 and AVX-512 give the same bytes") {
  check_same_bytes(SimdTarget::avx2, SimdTarget::avx512);
}

// These two both lack fused multiply-add, so any x86 CPU can show that vector width plays no part.
TEST_CASE("one lane and four lanes give the same bytes") {
  check_same_bytes(SimdTarget::baseline, SimdTarget::sse4);
}

TEST_CASE("the baseline target is accurate") {
  skip_under_qemu();
  check_target(SimdTarget::baseline);
}
TEST_CASE("the SSE4 target is accurate") {
  check_target(SimdTarget::sse4);
}
TEST_CASE("the AVX2 target is accurate") {
  check_target(SimdTarget::avx2);
}
TEST_CASE("the AVX-512 target is accurate") {
  check_target(SimdTarget::avx512);
}

}  // namespace
}  // namespace pbrbake::test
