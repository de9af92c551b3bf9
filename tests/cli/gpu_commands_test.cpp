#include <nlohmann/json.hpp>

#include "support/catch.h"
#include "support/scenes.h"
#include "support/workspace.h"

namespace pbrbake::test {
namespace {

using Json = nlohmann::json;

struct WithFiles : Workspace {
  WithFiles() {
    save(*this / "sky.hdr",
         as_texture(Shape::panorama, one_sun(Shape::panorama, 32, {1, 1, 1}, 1)));
    // Black and white texels in turn.
    must(
        "oiiotool --pattern checker:width=1:height=1 8x4 3 -d uint8 -o wall.png && cp wall.png "
        "wall_rough.png");
  }
  [[nodiscard]] Json json(const std::string& arguments) const {
    return Json::parse(must("pbrbake " + arguments + " --json"));
  }
};

TEST_CASE("compress averages colour as light and data as it is") {
  const WithFiles here;
  const auto last_code = [&](const std::string& arguments) {
    here.must("pbrbake compress -o a.dds --format rgba8 " + arguments);
    const std::string file = here.read("a.dds");
    CHECK(file.size() == 128 + 4 * (32 + 8 + 2 + 1));
    return static_cast<std::uint8_t>(file[file.size() - 2]);
  };
  CHECK(last_code("wall.png") == 188);
  CHECK(last_code("wall_rough.png") == 128);
  CHECK(last_code("wall.png --usage data") == 128);
  CHECK(last_code("wall.png --transfer linear") == 128);
  CHECK(last_code("wall_rough.png --usage color") == 188);
}

TEST_CASE("compress picks a format that suits the texture") {
  const WithFiles here;
  save(here / "leaf.png", as_texture(Shape::flat, picture(8, 8)));
  save(here / "wall_normal.png", as_texture(Shape::flat, noise(8, 8)));
  const std::vector<std::pair<std::string, std::string>> formats = {
      {"wall.png", "bc1"},
      {"leaf.png", "bc3"},
      {"leaf.png --alpha-cutoff 0.5", "bc1"},
      {"wall_rough.png", "bc4"},
      {"wall_normal.png", "bc5"},
      {"leaf.png --range-scale 2", "bc3"},
      {"sky.hdr", "rgba32f"},
      {"sky.hdr --transfer-scale 0.01", "bc6h"},
      {"leaf.png --transfer-scale 9", "rgba16f"},
      {"sky.hdr --format dxt5 --clip", "bc3"}};
  for (const auto& [arguments, format] : formats)
    CHECK(here.json("compress -o a.ktx2 " + arguments)["format"] == format);
  CHECK(here.json("compress wall.png -o a.dds --no-mips")["levels"].size() == 1);
}

TEST_CASE("compress keeps the levels and the record of a bake") {
  const WithFiles here;
  here.must("pbrbake prefilter sky.hdr -o float.dds --size 16 --levels 3 --format rgba32f");
  here.must("pbrbake compress float.dds -o later.dds --format bc1 --clip");
  here.must("pbrbake prefilter sky.hdr -o direct.dds --size 16 --levels 3 --format dxt1 --clip");
  CHECK((here.read("later.dds") == here.read("direct.dds")));
}

TEST_CASE("compare takes a picture as the reference for its compressed mips") {
  const WithFiles here;
  here.must("pbrbake compress wall.png -o a.dds --format bc4");
  CHECK(here.json("compare a.dds wall.png --max-worst 0.5")["levels"].size() == 4);
}

TEST_CASE("the range scale is printed, stored and shown") {
  const WithFiles here;
  const Json baked = here.json("prefilter sky.hdr -o a.dds --preset remember-me --size 16 --clip");
  CHECK(baked["range_scale"] > 1);
  CHECK(here.json("info a.dds")["range_scale"] == baked["range_scale"]);
  CHECK_THAT(
      here.run(
              "pbrbake prefilter sky.hdr -o a.dds --size 16 --format bc1 --range-scale 12.3 --clip")
          .err,
      says("bc1, range scale 12.3") && says("light is lost"));
  CHECK_THAT(here.must("pbrbake info a.dds"), says("range scale 12.3"));
}

TEST_CASE("explicit flags win over a preset, before it or after it") {
  const WithFiles here;
  const Json baked = here.json(
      "prefilter sky.hdr -o a.ktx --size 32 --preset filament --ramp unity --format rgba16f "
      "--clip");
  CHECK(baked["recipe"]["ramp"] == "unity");
  CHECK(baked["format"] == "rgba16f");
  CHECK(baked["levels"].size() == 2);
  CHECK(here.json("info a.ktx")["harmonics"]["coefficients"].size() == 9);
  CHECK(here.json("prefilter sky.hdr -o a.env --size 8 --clip")["recipe"]["ramp"] == "babylon");
  CHECK_THAT(here.run("pbrbake prefilter sky.hdr -o a.dds --size 8 --preset bevy").err,
             says("meant for .ktx2"));
  CHECK_THAT(
      here.run("pbrbake prefilter sky.hdr -o a.dds --size 8 --preset unity --format rgb9e5").err,
      says("may not load rgb9e5") && says("reads 7 levels"));
  for (const std::string flag : {"--lobe blinn", "--ramp unity"}) {
    CHECK_THAT(here.run("pbrbake prefilter sky.hdr -o a.ktx2 --size 8 --preset bevy " + flag).err,
               says("expects the ggx lobe with the linear ramp"));
  }
}

TEST_CASE("convert carries harmonics along, and turns them with the cube") {
  const WithFiles here;
  here.must("pbrbake prefilter sky.hdr -o a.ktx --preset filament --size 16 --exposure -8");
  here.must(
      "pbrbake convert a.ktx -o same.ktx --format rgba16f && pbrbake convert a.ktx -o turned.ktx "
      "--rotate 180");
  const auto of_x = [&](const std::string& file) {
    return here.json("info " + file)["harmonics"]["coefficients"][3][0].get<double>();
  };
  CHECK(of_x("same.ktx") == of_x("a.ktx"));
  CHECK_THAT(of_x("turned.ktx"), near_ratio(-of_x("a.ktx"), 0.03));
}

TEST_CASE("irradiance writes JSON for both bases") {
  const WithFiles here;
  const Json printed = here.json("irradiance sky.hdr -o a.json --harmonics 25 --window 6");
  const Json stored = Json::parse(here.read("a.json"));
  CHECK(stored["version"] == 1);
  CHECK(stored["window"] == 6);
  REQUIRE(stored["coefficients"].size() == 25);
  const double of_z = printed["coefficients"][2][0];
  CHECK_THAT(stored["coefficients"][2][0].get<double>(), near_ratio(of_z, 1e-8));
  CHECK_THAT(stored["orthonormal"][2][0].get<double>(), near_ratio(of_z / 0.4886025119, 1e-8));
  CHECK(here.json("irradiance sky.hdr -o a.json --window none")["window"].is_null());
}

TEST_CASE("a mistake with the GPU formats gets status 2 and a message and writes nothing") {
  const WithFiles here;
  const std::vector<std::string> before = here.files();
  const std::vector<std::pair<std::string, std::string>> mistakes = {
      {"compress wall.png -o a.png", ".dds, .ktx or .ktx2"},
      {"compress wall.png -o a.dds --format bc8", "one of"},
      {"compress wall.png -o a.dds --format astc4x4", "no ASTC"},
      {"compress wall.png -o a.dds --format bc5 --keep-coverage 0.5", "has none"},
      {"compress wall.png -o a.dds --keep-coverage 0", "above 0"},
      {"compress wall.png -o a.dds --keep-coverage 0.4 --alpha-cutoff 0.5", "the same"},
      {"compress wall.png -o a.dds --multiple-of 4 --power-of-two", "either"},
      {"compress wall.png -o a.dds --max-size -1", "--max-size is -1"},
      {"convert sky.hdr -o a.dds --flip-rows --rotate 5", "flat pictures"},
      {"compress wall.png -o a.dds --quality slow", "fast, default, best"},
      {"compress wall.png -o a.dds --format bc3 --alpha-cutoff 0.5", "is for bc1"},
      {"compress wall.png -o a.dds --alpha-cutoff 128", "at most 1"},
      {"compress wall.png -o a.dds --format bc6h --range-scale 2", "needs none"},
      {"compress wall.png -o a.dds --range-scale 0", "--range-scale is 0"},
      {"compress wall.png -o a.dds --zstd 3", "is for .ktx2"},
      {"compress wall.png -o a.ktx2 --zstd 23", "from 0 to 22"},
      {"compress wall.png -o a.ktx --dx10", "is for .dds"},
      {"prefilter sky.hdr -o a.env --size 8 --levels 2 --clip", "down to 1x1"},
      {"prefilter sky.hdr -o a.env --format bc1", ".env holds rgbd"},
      {"prefilter sky.hdr -o a.ktx --preset filament --size 0", "--size is 0"},
      {"prefilter sky.hdr -o a.ktx --preset filament --power 8", "not for GGX"},
      {"prefilter sky.hdr -o a.dds --preset unreal", "remember-me"},
      {"irradiance sky.hdr -o a.json --harmonics 16", "9 or 25"},
      {"irradiance sky.hdr -o a.json --window wide", "auto, none"},
      {"irradiance sky.hdr -o a.json --size 8", "for a cube"},
      {"irradiance sky.hdr -o a.dds --harmonics 9", "for a .json"},
      {"irradiance sky.hdr -o a.txt", ".json"},
      {"brdf-table -o a.dds --size 0", "from 1 to 4096"}};
  for (const auto& [arguments, message] : mistakes) {
    CAPTURE(arguments);
    const Outcome outcome = here.run("pbrbake " + arguments);
    CHECK(outcome.status == 2);
    CHECK_THAT(outcome.err, says("error: ") && says(message));
  }
  CHECK(here.files() == before);
}

}  // namespace
}  // namespace pbrbake::test
