#include "filter/prefilter_for_layout.h"
#include "io/open_environment.h"
#include "jobs/preset_files.h"
#include "support/catch.h"
#include "support/scenes.h"
#include "support/workspace.h"

namespace pbrbake::test {
namespace {

RowSource in_bands(const std::filesystem::path& file, const Context& context) {
  const auto opened = open_or_decode({file}, {Layout::panorama}, context, 1);
  const auto* source = std::get_if<RowSource>(&opened);
  if (source == nullptr) throw std::logic_error("it is not read in bands");
  return *source;
}

Image starry_sky(int width, int height) {
  Image image = noise(width, height);
  image.texel(width / 3, height / 4)[0] = 1e5;
  image.texel(0, height - 1)[2] = 3e4;
  return image;
}

RowSource in_bands(const Image& image, int band_rows) {
  return {image.width(), image.height(), band_rows, [&](int first, int end) {
            Image band(image.width(), end - first);
            std::copy(image.texel(0, first), image.texel(0, end), band.texel(0, 0));
            return band;
          }};
}

void check_same(const Texture& found, const Texture& expected) {
  REQUIRE(found.levels.size() == expected.levels.size());
  for (std::size_t i = 0; i < found.levels.size(); ++i)
    CHECK(difference(found.levels[i], expected.levels[i]) == 0);
}

TEST_CASE("a panorama in bands gives the bytes that it gives whole") {
  skip_under_qemu();
  const Recipe ggx{.lobe = Lobe::ggx, .ramp = Ramp::filament};
  const std::vector<PrefilterOptions> bakes = {
      {.size = 32},
      {.size = 32, .recipe = ggx},
      {.size = 2, .recipe = {.lobe = Lobe::ggx, .edge = Edge::stretch}},
      {.size = 16, .recipe = ggx, .adjustment = {.yaw_degrees = 10}},
      {.size = 16, .recipe = ggx, .adjustment = {.roll_degrees = 5, .pitch_degrees = 70}},
      {.size = 8, .recipe = {.lobe = Lobe::blinn, .power_drop = PowerDrop{1}}},
      {.size = 8, .recipe = {.lobe = Lobe::phong, .power_drop = PowerDrop{1e6}}},
      {.size = 1, .exact = true}};
  for (const auto [width, height] : {std::array{256, 128}, {75, 41}}) {
    const Environment whole(Shape::panorama, starry_sky(width, height));
    for (std::size_t i = 0; i < bakes.size(); ++i) {
      CAPTURE(width, i);
      check_same(prefilter_for_layout({}, in_bands(whole.image(), 7), bakes[i], {}),
                 prefilter_for_layout({}, whole, bakes[i], {}));
    }
  }
}

TEST_CASE("so do all files of each preset") {
  skip_under_qemu();
  const Workspace here;
  const Environment whole(Shape::panorama, noise(256, 128));
  for (std::size_t i = 0; i < Names<Preset>::all.size(); ++i) {
    const auto preset = static_cast<Preset>(i);
    CAPTURE(name_of(preset));
    PrefilterOptions options = preset_options(preset);
    if (preset != Preset::playcanvas) options.size = 32;
    const auto bake = [&](const RowSource& source, const std::string& folder) {
      std::string all;
      const auto file = here / (folder + "/sky" + std::string(extension_of(preset)));
      for (const auto& written : deliver_preset(preset, source, file, options, {}, {}).saved.files)
        all += here.read(folder + '/' + written.filename().string());
      return all;
    };
    const bool same = bake(in_bands(whole.image(), 16), "bands") == bake(whole, "whole");
    CHECK(same);
  }
}

TEST_CASE("so does one that is very dark or very bright") {
  for (const float scale : {1e-25F, 3e33F}) {
    Image image = starry_sky(256, 128);
    for (float& value : image.values()) value *= scale;
    const Environment whole(Shape::panorama, image);
    check_same(prefilter_for_layout({}, in_bands(image, 16), {.size = 8}, {}),
               prefilter_for_layout({}, whole, {.size = 8}, {}));
  }
}

TEST_CASE("a large panorama is read once, but for the bands round its sun") {
  constexpr int height = 3000;
  int rows = 0;
  const RowSource sky(2 * height, height, 50, [&](int first, int end) {
    rows += end - first;
    Image band(2 * height, end - first);
    std::ranges::fill(band.values(), 1.0F);
    if (first == 1000) std::fill_n(band.texel(100, 20), 3, 1e7F);
    return band;
  });
  static_cast<void>(
      prefilter_for_layout({}, sky, {.size = 128, .recipe = {.lobe = Lobe::ggx}}, {}));
  CHECK(rows > height);
  CHECK(rows < 1.2 * height);
}

TEST_CASE("a large file is read in bands, with the texels and the warnings of the whole") {
  const Workspace here;
  const Image sky = starry_sky(800, 1100);
  save(here / "a.hdr", as_texture(Shape::panorama, sky));
  std::string content = here.read("a.hdr");
  here.write("flipped.hdr", content.replace(content.find("-Y 1100 +X"), 10, "+Y 1100 -X"));
  here.write("exposed.hdr", content.insert(content.find("FORMAT"), "EXPOSURE=2\nEXPOSURE=none\n"));
  here.write("cut.hdr", content.substr(0, content.size() - 999));
  const auto check = [&](const std::string& name) {
    CAPTURE(name);
    std::array<Listener, 2> heard;
    const Context context = heard[0].context();
    const RowSource source = in_bands(here / name, context);
    REQUIRE(source.whole() == nullptr);
    const Environment whole =
        load_environment({here / name}, {Layout::panorama}, heard[1].context());
    for (int time = 0; time < 2; ++time)
      CHECK(difference(source.read_whole({}).image(), whole.image()) == 0);
    CHECK(heard[0].warnings == heard[1].warnings);
    CHECK(heard[0].warnings.empty() == (name == "a.hdr" || name == "flipped.hdr"));
  };
  for (const char* name : {"a.hdr", "flipped.hdr", "exposed.hdr"}) check(name);
  const Context quiet;
  CHECK(!std::holds_alternative<RowSource>(
      open_or_decode({here / "a.hdr"}, {Layout::panorama}, quiet)));
  CHECK_THAT(error_of([&] { return in_bands(here / "cut.hdr", quiet).read_whole({}); }),
             says("cut.hdr") && says("cut off"));

  here.must(
      "oiiotool --pattern noise:type=uniform:min=-0.01:max=1 800x1100 4 -d half -o a.exr "
      "--tile 64 64 -o tiled.exr");
  for (const char* name : {"a.exr", "tiled.exr"}) check(name);
}

}  // namespace
}  // namespace pbrbake::test
