#include "pbrbake/grading.h"

#include "support/catch.h"
#include "support/materials.h"
#include "support/scenes.h"

namespace pbrbake::test {
namespace {

/// Takes (r, g, b) to (g, b, r).
constexpr std::string_view rotation =
    "TITLE \"Turn # 1\"\nLUT_3D_SIZE 2\n0 0 0\n0 0 1\n1 0 0\n1 0 1\n0 1 0\n0 1 1\n1 1 0\n1 1 1\n";
constexpr std::string_view negative = "LUT_1D_SIZE 2\r\n# Down\r\n1 1 1\r\n\r\n0 0 0";

struct Tables : Studio {
  Tables() {
    write("turn.cube", rotation);
    write("negative.CUBE", negative);
    must("pbrbake grade --neutral -o neutral.png");
  }
  /// The entry for red 3, green 6 and blue 15, which are 0.2, 0.4 and 1.
  [[nodiscard]] std::array<float, 3> entry_of(std::string_view text) const {
    write("a.cube", text);
    const GradingVolume volume = load_grading({*this / "a.cube"});
    const float* rgb = volume.layers.at(0).texel(16 * 15 + 3, 6);
    return {std::round(1000 * rgb[0]), std::round(1000 * rgb[1]), std::round(1000 * rgb[2])};
  }
};

TEST_CASE("a .cube file may have one dimension or three, a domain, and a shaper") {
  const Tables here;
  using Entry = std::array<float, 3>;
  CHECK(here.entry_of(rotation) == Entry{400, 1000, 200});
  CHECK(here.entry_of(negative) == Entry{800, 600, 0});
  CHECK(here.entry_of("DOMAIN_MIN -0.2 0 0\nDOMAIN_MAX 0.8 2 0.5\n" + std::string(rotation)) ==
        Entry{200, 1000, 400});
  CHECK(here.entry_of(
            "LUT_1D_SIZE 2\nLUT_1D_INPUT_RANGE 0 2\nLUT_3D_INPUT_RANGE 0 4\n0 0 0\n4 4 4\n" +
            std::string(rotation)) == Entry{200, 500, 100});
  for (const auto& [text, message] :
       {std::pair{"LUT_3D_SIZE 2\n0 0 0", "calls for 8 entries, but it has 1"},
        {"LUT_1D_SIZE 2\n0 0 0\n1 1", "line 3: expected 3 numbers"},
        {"LUT_1D_SIZE 2\n0,5 0 0", "line 2: '0,5' is not a number"},
        {"LUT_3D_SIZE 1", "from 2 to 256"},
        {"# nothing", "neither"}}) {
    CHECK_THAT(error_of([&, cube = text] { return here.entry_of(cube); }),
               says("a.cube") && says(message));
  }
}

TEST_CASE("a volume has each colour where the shader reads it") {
  const Tables here;
  CHECK(here.codes("neutral.png", 16 * 15 + 3, 6) == std::array<double, 4>{51, 102, 255, 255});
  CHECK(here.must("pbrbake grade neutral.png turn.cube negative.CUBE --depths 10,50.1 -o a.dds") ==
        "const vec3 depths = vec3(10, 50.1, 50.1);\nconst float transition = 2.5;\n");
  CHECK_THAT(here.must("oiiotool --info a.dds"), says("16 x   16 x   64") && says("volume"));
  const std::string file = here.read("a.dds");
  REQUIRE(file.size() == 128 + 4 * 16 * 16 * 64);
  const auto texel = [&](int layer) {
    return file.substr(128 + 4 * (3 + 16 * (6 + 16 * (15 + 16 * layer))), 3);
  };
  CHECK(texel(0) == "\x33\x66\xFF");
  CHECK(texel(1) == "\x66\xFF\x33");
  CHECK(texel(2) == std::string{'\xCC', '\x99', 0});
  CHECK(texel(3) == texel(2));
}

TEST_CASE("a volume reads back with its constants from every container") {
  const Tables here;
  const GradingVolume volume =
      load_grading({here / "turn.cube", here / "negative.CUBE"}, {{7.3, 99}, 0.1});
  for (const char* name : {"a.dds", "a.ktx2", "a.png", "a.exr"}) {
    CAPTURE(name);
    const GradingVolume again = load_grading(save(here / name, volume).files);
    CHECK(again.depths.ends == std::vector{7.3});
    CHECK(again.depths.transition == 0.1);
    REQUIRE(again.layers.size() == 2);
    for (int i = 0; i < 2; ++i) CHECK(difference(again.layers[i], volume.layers[i]) < 1e-3);
  }
}

TEST_CASE("a preview fades from table to table before each depth") {
  const Tables here;
  here.fill("codes.png", {40, 100, 250, 77}, 4);
  here.must("oiiotool --no-autopremult codes.png -o picture.tif");
  here.paint(
      "depth.png", [](int x, int) { return Codes{std::array{60.0, 90.0, 100.0, 200.0}[x]}; }, 4);
  here.must(
      "pbrbake grade neutral.png negative.CUBE turn.cube --depths 100,200 --transition 40 -o "
      "a.ktx2");
  here.must(
      "pbrbake grade a.ktx2 --apply picture.tif --depth-map depth.png --depth-scale 255 -o "
      "out.png");
  using Texel = std::array<double, 4>;
  CHECK(here.codes("out.png", 0) == Texel{40, 100, 250, 77});
  CHECK(here.codes("out.png", 1) == Texel{171, 141, 66, 77});  // Three quarters of the way.
  CHECK(here.codes("out.png", 2) == Texel{215, 155, 5, 77});
  CHECK(here.codes("out.png", 3) == Texel{100, 250, 40, 77});
}

TEST_CASE("a mistake in grading is named") {
  const Tables here;
  here.fill("photo.png", {9});
  for (const auto& [arguments, message] :
       {std::pair{"turn.cube turn.cube -o a.dds", "need 1 --depths"},
        {"turn.cube turn.cube turn.cube --depths 5,2 -o a.dds", "must rise"},
        {"turn.cube turn.cube turn.cube turn.cube turn.cube -o a.dds", "1 to 4 tables"},
        {"photo.png -o a.dds", "256x16"},
        {"turn.cube -o a.ktx", "must be .dds, .ktx2"},
        {"turn.cube --format bc1 -o a.dds", "ruin"},
        {"neutral.png -o neutral.png", "also an input"}}) {
    const Outcome outcome = here.run(std::string("pbrbake grade ") + arguments);
    CHECK(outcome.status == 2);
    CHECK_THAT(outcome.err, says(message));
  }
}

}  // namespace
}  // namespace pbrbake::test
