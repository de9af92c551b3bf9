#include "support/catch.h"
#include "support/materials.h"
#include "support/scenes.h"

namespace pbrbake::test {
namespace {

TEST_CASE("tone mapping a sky gives back each of the 256 codes") {
  const Studio here;
  here.paint(
      "sky.png", [](int x, int y) { return Codes{16.0 * y + x, 255.0 - 16 * y - x, 214, 100}; },
      16);
  for (const auto& [flags, scale, knee] :
       {std::tuple{"", 1.0275, 0.22}, {"--tone-scale 1.002 --tone-knee 0.6", 1.002, 0.6}}) {
    here.must(std::string("pbrbake sky sky.png -o sky.exr --format rgba32f ") + flags);
    const Image sky = here.load_with_oiiotool("sky.exr");
    int wrong = 0;
    for (int code = 0; code < 256; ++code) {
      const double light = *sky.texel(code % 16, code / 16) / sky.texel(0, 0)[3];
      wrong += std::lround(255 * scale * light / (light + knee)) == code ? 0 : 1;
    }
    CHECK(wrong == 0);
    CHECK_THAT(*sky.texel(15, 15), near_ratio(knee / (scale - 1) * 100 / 255, 1e-3));
    CHECK_THAT(sky.texel(0, 0)[3], near(100.0 / 255, 1e-3));
  }
  CHECK_THAT(here.run("pbrbake sky sky.exr -o again.exr").err, says("HDR already"));
  CHECK_THAT(here.run("pbrbake sky sky.png -o a.exr --tone-scale 1").err, says("must be above 1"));
}

TEST_CASE("prefilter takes the same step on its input") {
  const Workspace here;
  save(here / "sky.png", as_texture(Shape::panorama, noise(16, 8)));
  here.must(
      "pbrbake sky sky.png -o sky.exr --format rgba32f --tone-knee 0.5 && pbrbake prefilter "
      "sky.exr -o two.dds --size 4");
  here.must("pbrbake prefilter sky.png --sky --tone-knee 0.5 -o one.dds --size 4");
  CHECK(here.read("one.dds") == here.read("two.dds"));
}

}  // namespace
}  // namespace pbrbake::test
