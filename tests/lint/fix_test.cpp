#include <fmt/core.h>

#include "io/encoded.h"
#include "scene/gltf_file.h"
#include "support/catch.h"
#include "support/engines.h"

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

TEST_CASE("every range rule is mended, in both workflows, and sound files are not written") {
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
  here.write("in/pbrbake.toml", here.read("in/pbrbake.toml") + "\nfix_move_max = 255");
  for (const std::string preset : {"default", "strict"}) {
    here.must("rm -rf out && pbrbake lint in --fix -o out --preset " + preset);
    CHECK(here.must("find out -type f | sort") ==
          "out/b_albedo.png\nout/b_specular.png\nout/metal/a_albedo.png\n");
    here.must("cp in/metal/a_metallic.png out/metal");
    CHECK(errors_in(here, "out").empty());
  }
  CHECK(here.run("pbrbake lint out --preset strict").status == 0);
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
  CHECK_THAT(outcome.err, says("left a fault: metal-too-dark"));
  CHECK_FALSE(exists(here / "out"));
}

TEST_CASE("a fix mends a glTF's factors, and keeps their hue and alpha") {
  const Studio here;
  here.fill("in/wall.png", {200});
  here.write("in/a.gltf", R"({"asset": {"version": "2.0"}, "extras": {"z": 1, "a": 2},
    "images": [{"uri": "wall.png"}], "textures": [{"source": 0}], "materials": [
    {"pbrMetallicRoughness": {"baseColorFactor": [0.004, 0.002, 0.001, 0.5], "metallicFactor": 0}},
    {"pbrMetallicRoughness": {"baseColorFactor": [0.4, 0.4, 0.4, 1]}},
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
TEST_CASE("a fix says how far texels moved, and leaves a map whose look would change") {
  const Studio here;
  here.spot("in/soot_albedo.png", {128}, {12}, 100);
  here.fill("in/iron_albedo.png", {90});
  here.fill("in/iron_metallic.png", {255});
  const Outcome outcome = here.run("pbrbake lint in --fix -o out");
  CHECK(outcome.status == 1);
  CHECK(here.codes("out/soot_albedo.png")[0] == Approx(33));
  CHECK_THAT(outcome.out, says("moved 25 % of its texels, by 21 codes on average and 21 at most") &&
                              says("error: metal-too-dark"));
  CHECK_THAT(outcome.err, says("would change the look, and move 100 % of its texels, by 97 codes"));
  CHECK(here.must("ls out") == "soot_albedo.png\n");
}

TEST_CASE("a fix does not wash out a picture to make up for a dark tint") {
  const Studio here;
  here.fill("Assets/a.png", {100});
  here.write("Assets/a.png.meta", unity_meta("a"));
  here.write("Assets/a.mat", unity_material(unity_universal, {{"_BaseMap", "a"}},
                                            {"_BaseColor: {r: 0.15, g: 0.15, b: 0.15, a: 1}"}));
  CHECK(here.faults({.fix_folder = "out"}) == "error albedo-too-dark");
  CHECK_FALSE(exists(here / "out"));
}

TEST_CASE("one stray texel does not make a fix move the others further") {
  const Studio here;
  here.spot("in/a_albedo.png", {175}, {0}, 1);
  here.fill("in/a_metallic.png", {255});
  CHECK(here.faults_of({.paths = {"in"}}, {.fix_folder = "out"}).empty());
  CHECK(here.codes("out/a_albedo.png", 9, 9)[0] == Approx(195).margin(9));
}

TEST_CASE("an older copy follows its original, once that is sound") {
  const Studio here;
  here.fill("in/a_albedo.png", {10});
  here.must("pbrbake lint in --fix -o out");
  here.fill("in/a_albedo.png", {90});
  here.must("pbrbake lint in --fix -o out");
  CHECK(here.read("out/a_albedo.png") == here.read("in/a_albedo.png"));
}

TEST_CASE("a fix flips green only where something says which way it must point") {
  const Studio here;
  here.paint("in/a_normal.png", waves(true), 64);
  here.paint("right.png", waves(false), 64);
  CHECK(here.faults_of({.paths = {"in"}}, {.fix_folder = "out"}) == "warning normal-green-flipped");
  CHECK_FALSE(exists(here / "out"));
  here.write("pbrbake.toml", "normal_green = 'up'");
  CHECK(here.faults_of({.paths = {"in"}}, {.fix_folder = "out"}).empty());
  here.must("oiiotool out/a_normal.png right.png --fail 0.004 --warn 0.004 --diff");
}

TEST_CASE("a fix turns sRGB off in a .meta, unless the picture is a colour too") {
  const Studio here;
  here.paint("Assets/mask.png", [](int x, int) { return Codes{x < 10 ? 60.0 : 200.0}; });
  here.write("Assets/mask.png.meta", unity_meta("mask", "sRGBTexture: 1\r\n  userData: é"));
  here.write("Assets/a.mat", unity_material(unity_universal, {{"_OcclusionMap", "mask"}}));
  CHECK(here.faults_of({.paths = {"Assets"}}, {.fix_folder = "out"}).empty());
  CHECK(here.must("ls out") == "mask.png.meta\n");
  CHECK(here.read("out/mask.png.meta") == unity_meta("mask", "sRGBTexture: 0\r\n  userData: é"));
  here.write("Assets/b.mat", unity_material(unity_universal, {{"_BaseMap", "mask"}}));
  CHECK(here.faults_of({.paths = {"Assets"}}, {.fix_folder = "other"}) ==
        "warning data-imported-as-srgb");
  CHECK_FALSE(exists(here / "other"));
}

TEST_CASE("the waiver that --advice gives can be pasted, and waives that file alone") {
  skip_on_other_systems("such a name");
  const Studio here;
  const std::string name = R"(art/!a "b" *\é_albedo.png)";
  here.fill("art/b_albedo.png", {0});
  here.write(name, here.read("art/b_albedo.png"));
  for (const char* settings : {"pbrbake.toml", "art/pbrbake.toml"}) {
    const std::string advice = here.run("pbrbake lint art/!* --advice --overlays seen").out;
    CHECK_THAT(advice, says("To see where, open seen/!a") && says("Lift the darks") &&
                           says(fmt::format("end of {},", settings)));
    here.write(settings, advice.substr(advice.find("[[waivers]]")));
    CHECK(here.faults_of({.paths = {"art"}}) == "error albedo-too-dark");
    CHECK(here.run("pbrbake lint art/!*").status == 0);
    here.write("art/pbrbake.toml", "");
  }
  CHECK_THAT(here.run("pbrbake lint art --advice --report json").err, says("--advice is text"));
}

TEST_CASE("a fix leaves a small print, and a picture that is a light or has another tint too") {
  const Studio here;
  here.paint(
      "Assets/a.png", [](int x, int y) { return Codes{y == 9 && x < 60 ? 0.0 : 200.0}; }, 100);
  here.write("Assets/a.png.meta", unity_meta("a"));
  const auto is_left = [&](const std::vector<std::array<std::string, 2>>& textures,
                           const std::string& value) {
    here.write("Assets/a.mat",
               "# _EMISSION\n" + unity_material(unity_universal, textures, {value}));
    const LintResult result = here.lint_of({.paths = {"Assets"}}, {.fix_folder = "out"});
    return result.written.empty() && !result.findings.empty();
  };
  CHECK(is_left({{"_BaseMap", "a"}}, "_Metallic: 1"));
  CHECK(is_left({{"_BaseMap", "a"}, {"_EmissionMap", "a"}},
                "_EmissionColor: {r: 4, g: 4, b: 4, a: 1}"));
  here.write("Assets/b.mat", unity_material(unity_universal, {{"_BaseMap", "a"}},
                                            {"_BaseColor: {r: 1, g: 0.9, b: 1, a: 1}"}));
  CHECK(is_left({{"_BaseMap", "a"}}, "_Metallic: 0"));
  here.must("rm Assets/b.mat");
  CHECK_FALSE(is_left({{"_BaseMap", "a"}}, "_Metallic: 0"));
}

}  // namespace pbrbake::test
