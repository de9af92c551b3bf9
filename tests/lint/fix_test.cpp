#include <fmt/core.h>

#include "io/encoded.h"
#include "scene/gltf_file.h"
#include "support/catch.h"
#include "support/materials.h"

namespace pbrbake::test {
namespace {

std::string errors_in(const Studio& here, const std::string& folder) {
  here.write(folder + "/pbrbake.toml", "[thresholds]\nerror_share = 0\nwarning_share = 0");
  std::string errors;
  for (const Finding& finding : here.lint_of({.paths = {folder}}).findings)
    errors += finding.severity == Severity::error ? finding.rule + " " : "";
  return errors;
}

TEST_CASE("a fixed albedo keeps its hue, its order, its alpha and its middle") {
  const Studio here;
  here.paint(
      "in/a_albedo.png",
      [](int x, int y) {
        return Codes{1.0 * x, y < 128 ? 0.6 * x : x, y < 128 ? 0.3 * x : x, 100.0 + y / 2.0};
      },
      256);
  const std::string original = here.read("in/a_albedo.png");
  const Outcome outcome = here.run("pbrbake lint in --fix -o out");
  CHECK(outcome.status == 0);
  CHECK_THAT(outcome.out, says("fixed: albedo-too-dark") && says("fixed: albedo-too-bright"));
  CHECK(here.read("in/a_albedo.png") == original);
  CHECK(errors_in(here, "out").empty());

  const Image before = here.load_with_oiiotool("in/a_albedo.png");
  const Image after = here.load_with_oiiotool("out/a_albedo.png");
  for (int x = 0; x < 256; ++x) {
    CAPTURE(x);
    CHECK(after.texel(x, x)[3] == before.texel(x, x)[3]);
    if (x >= 4) CHECK(*after.texel(x, 200) > *after.texel(x - 4, 200));
    if (x > 100 && x < 215) CHECK(*after.texel(x, 200) == *before.texel(x, 200));
    const float* rgb = after.texel(x, 0);
    if (x >= 24) CHECK_THAT((rgb[1] - rgb[2]) / (rgb[0] - rgb[2]), near(3.0 / 7, 0.08));
  }
}

TEST_CASE("every range rule is mended, in both workflows, and sound files are copied") {
  const Studio here;
  const Painter anything = [](int x, int y) {
    return Codes{4.0 * x, 4.0 * y, 2.0 * ((x + y) % 128)};
  };
  here.paint("in/metal/a_albedo.png", anything, 64);
  here.paint(
      "in/metal/a_metallic.png", [](int x, int) { return Codes{x % 16 < 8 ? 0.0 : 255.0}; }, 64);
  here.paint("in/b_albedo.png", anything, 64);
  here.paint(
      "in/b_specular.png",
      [](int x, int y) {
        return Codes{y < 16 ? 10.0 + x % 9 : y < 32 ? 120.0 + x % 9 : y < 48 ? 59.0 : 230.0};
      },
      64);
  CHECK(errors_in(here, "in") ==
        "specular-too-low specular-between-ranges metal-has-albedo albedo-too-dark metal-too-dark "
        "albedo-too-dark albedo-too-bright ");
  for (const std::string preset : {"default", "strict"}) {
    here.must("rm -rf out && pbrbake lint in --fix -o out --preset " + preset);
    here.must("ls out/metal/a_albedo.png out/b_albedo.png out/b_specular.png");
    CHECK(errors_in(here, "out").empty());
  }
  CHECK(here.run("pbrbake lint out --preset strict").status == 0);
  CHECK(here.read("out/metal/a_metallic.png") == here.read("in/metal/a_metallic.png"));
}

TEST_CASE("a copy has its original's container, channels and depth") {
  skip_on_other_systems("TIFF");
  const Studio here;
  const std::vector<std::string> kinds = {
      "3 -d uint16 -o a_albedo.png", "1 -d uint8 -o b_albedo.png",  "3 -d uint8 -o c_albedo.jpg",
      "4 -d uint8 -o d_albedo.tga",  "4 -d uint16 -o e_albedo.tif", "3 -d half -o f_albedo.exr",
      "3 -d float -o g_albedo.exr"};
  for (const std::string& kind : kinds) {
    here.must(
        "mkdir -p in && cd in && oiiotool --pattern fill:left=0,0,0,1:right=.1,.06,.04,1 64x8 " +
        kind);
  }
  here.must("pbrbake lint in --fix -o out");
  CHECK(here.must("cd out && oiiotool --info *") == here.must("cd in && oiiotool --info *"));
  CHECK(errors_in(here, "out").empty());
}

TEST_CASE("a fix leaves waived faults, never replaces an original, and says what it cannot mend") {
  const Studio here;
  here.fill("in/a_albedo.png", {0});
  CHECK_THAT(here.run("pbrbake lint in --fix -o in").err, says("also an input"));
  CHECK_THAT(here.run("pbrbake lint in --fix").err, says("needs --output"));
  here.write("pbrbake.toml", "[[waivers]]\npaths = 'a_*'\nreason = 'A hole'");
  here.write("in/b.mtl", "newmtl b\nKd 0 0 0\nPm 1");
  const Outcome outcome = here.run("pbrbake lint in --fix -o out");
  CHECK_THAT(outcome.out, says("warning: metal-too-dark"));
  CHECK_THAT(outcome.err, says("still breaks metal-too-dark"));
  CHECK(here.read("out/a_albedo.png") == here.read("in/a_albedo.png"));
}

TEST_CASE("a fix mends a glTF's factors, and keeps their hue and alpha") {
  const Studio here;
  here.fill("in/wall.png", {200});
  here.write("in/a.gltf", R"({"asset": {"version": "2.0"}, "extras": {"z": 1, "a": 2},
    "images": [{"uri": "wall.png"}], "textures": [{"source": 0}], "materials": [
    {"pbrMetallicRoughness": {"baseColorFactor": [0.004, 0.002, 0.001, 0.5], "metallicFactor": 0}},
    {"pbrMetallicRoughness": {"baseColorFactor": [0, 0, 0, 1]}},
    {"pbrMetallicRoughness": {"baseColorFactor": [0.005, 0.005, 0.005, 1], "metallicFactor": 0, "baseColorTexture": {"index": 0}}}]})");
  CHECK(here.faults_of({.paths = {"in"}}, {.fix_folder = "out"}).empty());
  CHECK(here.faults_of({.paths = {"out"}}).empty());
  CHECK(here.read("out/wall.png") == here.read("in/wall.png"));
  const auto model = nlohmann::ordered_json::parse(here.read("out/a.gltf"));
  CHECK(model["extras"].dump() == R"({"z":1,"a":2})");
  const std::array<double, 4> colour =
      model["materials"][0]["pbrMetallicRoughness"]["baseColorFactor"];
  CHECK(colour[0] / colour[1] == Approx(2).margin(0.01));
  CHECK(colour[3] == 0.5);
}

TEST_CASE("a fix mends a glTF's embedded pictures, and keeps what follows them") {
  const Studio here;
  here.paint("dark.png", [](int x, int y) { return Codes{1.0 * (x * y % 60)}; });
  std::string png = here.read("dark.png");
  const std::size_t length = png.size();
  png.resize((length + 3) / 4 * 4);
  const std::string after =
      raw_bytes(std::array{0.0F, 0.0F, 0.0F, 1.0F, 0.0F, 0.0F, 0.0F, 2.0F, 0.0F});
  const auto model = [&](const std::string& uri) {
    return fmt::format(
        R"({{"asset": {{"version": "2.0"}}, "images": [{{"bufferView": 0, "mimeType": "image/png"}}], "textures": [{{"source": 0}}],
      "materials": [{{"pbrMetallicRoughness": {{"metallicFactor": 0, "baseColorTexture": {{"index": 0}}}}}}],
      "accessors": [{{"bufferView": 1, "componentType": 5126, "count": 3, "type": "VEC3"}}],
      "bufferViews": [{{"buffer": 0, "byteLength": {}}}, {{"buffer": 0, "byteOffset": {}, "byteLength": 36}}],
      "buffers": [{{"byteLength": {}{}}}]}})",
        length, png.size(), png.size() + 36, uri);
  };
  std::string json = model("");
  json.resize((json.size() + 3) / 4 * 4, ' ');
  const auto word = [](std::size_t number) {
    return raw_bytes(static_cast<std::uint32_t>(number));
  };
  here.write("in/a.glb", "glTF" + word(2) + word(28 + json.size() + png.size() + 36) +
                             word(json.size()) + "JSON" + json + word(png.size() + 36) +
                             std::string("BIN\0", 4) + png + after);
  here.write("in/b.gltf", model(R"(, "uri": "b.bin")"));
  here.write("in/b.bin", png + after);
  CHECK(here.faults_of({.paths = {"in"}}) == "error albedo-too-dark, error albedo-too-dark");
  CHECK(here.faults_of({.paths = {"in"}}, {.fix_folder = "out"}).empty());
  CHECK(here.faults_of({.paths = {"out"}}).empty());
  const Context context;
  for (const char* name : {"out/a.glb", "out/b.gltf"}) {
    GltfFile mended(here / name, context);
    CHECK(mended.values(0, 3) == std::vector<double>{0, 0, 0, 1, 0, 0, 0, 2, 0});
    CHECK(mended.json()["bufferViews"][1]["byteOffset"].get<int>() % 4 == 0);
  }
  CHECK(here.read("out/a.glb").substr(8, 4) == word(here.read("out/a.glb").size()));
}

}  // namespace
}  // namespace pbrbake::test
