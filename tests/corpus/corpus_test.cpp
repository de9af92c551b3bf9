#include "corpus/corpus.h"
#include "pbrbake/compare.h"
#include "support/check_accuracy.h"
#include "support/scenes.h"
#include "support/workspace.h"

namespace pbrbake::test {
namespace {

namespace fs = std::filesystem;

Image load(const std::vector<fs::path>& files) {
  return load_environment(files).image();
}

void check_panorama(const std::string& name) {
  const fs::path data = corpus();
  const Environment source = load_environment({data / "hdri" / (name + "_1k.hdr")});
  for (const Bake& bake : every_bake(128)) {
    CAPTURE(bake.name);
    check_accuracy(source, bake.options, 96);
  }
  for (const int size : {1, 7, 100, 256, 600}) {
    const Texture cube =
        convert(as_texture(Shape::panorama, source.image()), {.shape = Shape::cube, .size = size});
    CHECK_THAT(total_light(Shape::cube, cube.levels[0], 0),
               near_ratio(total_light(Shape::panorama, source.image(), 0), 1e-6));
  }
}

TEST_CASE("aristea_wreck_puresky bakes accurately") {
  check_panorama("aristea_wreck_puresky");
}
TEST_CASE("empty_warehouse_01 bakes accurately") {
  check_panorama("empty_warehouse_01");
}
TEST_CASE("noon_grass bakes accurately") {
  check_panorama("noon_grass");
}
TEST_CASE("spruit_sunrise bakes accurately") {
  check_panorama("spruit_sunrise");
}
TEST_CASE("studio_small_03 bakes accurately") {
  check_panorama("studio_small_03");
}
TEST_CASE("venice_sunset bakes accurately") {
  check_panorama("venice_sunset");
}

TEST_CASE("exact agrees with ModifiedCubemapgen") {
  const fs::path data = corpus();
  const Image input = load({data / "cubemapgen/input.dds"});
  const Texture theirs = load_texture({data / "cubemapgen/blinnbrdf_mipmap_none.dds"}).texture;
  const auto errors = [&](const Image& source) {
    return compare(to_texture(prefilter({Shape::cube, source}, {.size = 32, .exact = true})),
                   theirs)
        .levels;
  };
  // It takes texels as points and we take them as patches, which shows in the sharpest level.
  const std::vector<LevelError> as_patches = errors(input);
  CHECK(as_patches[0].rms < 0.003);
  for (std::size_t level = 1; level < as_patches.size(); ++level)
    CHECK(as_patches[level].rms < 0.001);

  // With each texel's light gathered in its middle ninth, eight ninths of that difference must go.
  Image points(3 * input.width(), 3 * input.height());
  for (int y = 0; y < input.height(); ++y) {
    for (int x = 0; x < input.width(); ++x)
      store3(9 * load4(input.texel(x, y)), points.texel(3 * x + 1, 3 * y + 1));
  }
  for (const LevelError& error : errors(points)) {
    CHECK(error.rms < 0.0004);
    CHECK(error.worst < 0.003);
  }
}

TEST_CASE("one cube reads the same from a strip and both crosses and loose faces") {
  const fs::path data = corpus();
  const Image strip = load({data / "cube-bevy/Ryfjallet_cubemap.png"});
  CHECK(difference(load({data / "derived/ryfjallet_hcross.png"}), strip) == 0);
  CHECK(difference(load({data / "derived/ryfjallet_vcross.png"}), strip) == 0);
  std::vector<fs::path> faces;
  for (const std::string face : {"negx", "negy", "negz", "posx", "posy", "posz"}) {
    faces.push_back(data / ("derived/ryfjallet_" + face + ".png"));
  }
  CHECK(difference(load(faces), strip) == 0);
}

TEST_CASE("a DXT1 cube matches its original at every level") {
  const fs::path data = corpus();
  const Texture cube = load_texture({data / "derived/ryfjallet_dxt1.dds"}).texture;
  REQUIRE(cube.levels.size() == 9);
  const Texture original = load_texture({data / "derived/ryfjallet_hcross.png"}).texture;
  const Comparison comparison =
      compare(convert(cube, {.size = 32}), with_mips(convert(original, {.size = 32})));
  CHECK(comparison.levels[0].rms < 0.05);
  // Its maker averaged sRGB codes.
  for (const LevelError& level : comparison.levels) CHECK(level.rms < 0.2);
}

TEST_CASE("EXR panoramas match the Radiance files they were made from") {
  const fs::path data = corpus();
  Image sunrise = load({data / "hdri/spruit_sunrise_1k.hdr"});
  CHECK(difference(load({data / "derived/spruit_sunrise_float_zip.exr"}), sunrise) == 0);

  Listener listener;
  const Environment half =
      load_environment({data / "derived/spruit_sunrise_half_piz.exr"}, {}, listener.context());
  for (float& value : sunrise.values()) value = std::min(value, 65504.0F);
  CHECK(difference(half.image(), sunrise) < 1e-6);
  CHECK_THAT(listener.warnings, says("3 infinite texels set to 65504"));

  const Comparison lossy =
      compare(load_texture({data / "derived/studio_small_03_dwab.exr"}).texture,
              load_texture({data / "hdri/studio_small_03_1k.hdr"}).texture);
  CHECK(lossy.levels[0].rms < 0.02);
}

TEST_CASE("uncompressed DDS files read as OpenImageIO reads them") {
  const fs::path data = corpus();
  const Workspace here;
  for (const std::string format : {"abgr8", "bgr8", "l8", "l8a8", "npot_rgba8_mips", "r5g6b5",
                                   "rgb332", "rgb5a1", "rgb8", "rgba4", "rgba8"}) {
    CAPTURE(format);
    const std::string file = data / ("oiio/dds/dds_" + format + ".dds");
    // OpenImageIO widens every channel to 8 bits first.
    CHECK(difference(here.load_flat(file), here.load_with_oiiotool(file)) < 1.0 / 255);
  }
}

}  // namespace
}  // namespace pbrbake::test
