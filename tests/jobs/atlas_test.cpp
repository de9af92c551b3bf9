#include "pbrbake/preset.h"
#include "support/catch.h"
#include "support/scenes.h"
#include "support/workspace.h"

namespace pbrbake::test {
namespace {

TEST_CASE(
    "each atlas is as accurate as a cube, records its bake, and refuses what it cannot hold") {
  const Workspace here;
  const Environment source(Shape::panorama, one_sun(Shape::panorama, 16, {0.48, 0.6, 0.64}, 1000));
  PrefilterOptions options = preset_options(Preset::threejs_cubeuv);
  options.size = 16;
  const SaveOptions floats{.encoding = {TexelFormat::rgba32f}};
  bake_preset(Preset::threejs_cubeuv, source, here / "fast.dds", options, floats);
  const BakeRecord record = load_texture({here / "fast.dds"}).record.value_or(BakeRecord{});
  CHECK((record.atlas && record.size == 16 && record.levels == 7 &&
         record.recipe.ramp == Ramp::cubeuv));

  const auto refusal = [&](Preset preset, const PrefilterOptions& wrong) {
    return error_of([&] { return bake_preset(preset, source, here / "no.png", wrong); });
  };
  CHECK_THAT(refusal(Preset::playcanvas, {.size = 256}), says("512 or more"));
  CHECK_THAT(refusal(Preset::playcanvas, {.size = 512, .levels = 3}), says("always has 7"));
  CHECK_THAT(refusal(Preset::threejs_cubeuv, {.recipe = {.edge = Edge::warp}}), says("no --edge"));

  skip_under_qemu();
  options.exact = true;
  bake_preset(Preset::threejs_cubeuv, source, here / "exact.dds", options, floats);
  CHECK(difference(here.load_flat("fast.dds"), here.load_flat("exact.dds"), 20) < 0.003);
}

TEST_CASE("RGBP holds what PlayCanvas's formula reads, and is read back by its record") {
  const Workspace here;
  Image ramp(256, 3);
  for (int x = 0; x < 256; ++x) {
    store3(Float4{1, 0.5F, 0.25F} * std::pow(2.0F, static_cast<float>(x) / 32 - 2),
           ramp.texel(x, 0));
  }
  for (const std::string name : {"a.png", "a.dds"}) {
    const LoadedTexture back =
        here.round_trip(as_texture(Shape::flat, ramp), {TexelFormat::rgbp}, name);
    CHECK(back.format == "rgbp");
    CHECK(difference(back.texture.levels[0], ramp, 1e-9) < 0.016);
  }
  const Image stored = here.load_with_oiiotool("a.png");
  for (const int x : {0, 100, 255}) {
    const double root = stored.texel(x, 0)[0] * (8 - 7 * stored.texel(x, 0)[3]);
    CHECK_THAT(root * root, near_ratio(*ramp.texel(x, 0), 0.01));
  }
}

}  // namespace
}  // namespace pbrbake::test
