#include "core/colour.h"
#include "support/catch.h"
#include "support/engines.h"

namespace pbrbake::test {
namespace {

struct UnityProject : Studio {
  UnityProject() { write("ProjectSettings/ProjectSettings.asset", "m_ActiveColorSpace: 1"); }

  void picture(const std::string& name, Codes texels,
               std::string_view settings = "sRGBTexture: 1") const {
    fill("Assets/Art/Pictures/" + name, texels);
    write("Assets/Art/Pictures/" + name + ".meta", unity_meta(name, settings));
  }
  void data(const std::string& name, Codes texels) const {
    picture(name, texels, "sRGBTexture: 0");
  }
  void material(const std::string& text) const { write("Assets/Looks/wall.mat", text); }
};

TEST_CASE("each of Unity's pipelines has slots of its own, and passes over the others'") {
  const UnityProject here;
  here.picture("one.png", {200});
  here.data("two.png", {0, 255, 0, 100});
  here.picture("stale.png", {0});
  here.material(unity_material(
      unity_standard,
      {{"_MainTex", "one.png"}, {"_MetallicGlossMap", "two.png"}, {"_BaseMap", "stale.png"}}));
  CHECK(roles_in(here.lint()) == "albedo=one.png metallic:r=two.png smoothness:a=two.png");
  here.material(unity_material(
      unity_universal,
      {{"_BaseMap", "one.png"}, {"_SpecGlossMap", "two.png"}, {"_MainTex", "stale.png"}},
      {"_WorkflowMode: 0", "_SmoothnessTextureChannel: 1"}));
  CHECK(roles_in(here.lint()) == "albedo=one.png specular=two.png smoothness:a=one.png");
  here.material(unity_material(
      unity_high_definition,
      {{"_BaseColorMap", "one.png"}, {"_MaskMap", "two.png"}, {"_MainTex", "stale.png"}}));
  CHECK(roles_in(here.lint()) ==
        "albedo=one.png metallic:r=two.png smoothness:a=two.png occlusion:g=two.png");
  CHECK(here.faults().empty());
}

TEST_CASE("preview, material and wet take a Unity material with its tint and its sliders") {
  const UnityProject here;
  here.picture("one.png", {255});
  const std::vector<std::string> values = {"_BaseColor: {r: 0.6, g: 0.6, b: 0.6, a: 1}",
                                           "_Smoothness: 0.1", "_Metallic: 0"};
  here.material(unity_material(unity_universal, {{"_BaseMap", "one.png"}}, values));
  const auto code_in = [&](const std::string& file, int place = 0) {
    return 255.0 * here.load_with_oiiotool(file).texel(place, place)[0];
  };
  here.must("pbrbake preview Assets --view albedo --size 65 -o shot.png");
  CHECK_THAT(code_in("shot.png", 32), near(153, 0.1));
  here.must("pbrbake material Assets/Looks/wall.mat --gloss roughness -o plain");
  CHECK_THAT(code_in("plain/Looks/wall_albedo.png"), near(153, 0.1));
  CHECK_THAT(code_in("plain/Looks/wall_roughness.png"), near(229.5, 0.6));
  // So rough a surface is fully porous, and water leaves a fifth of its albedo.
  here.must("pbrbake wet Assets/Looks/wall.mat -o wet");
  CHECK_THAT(code_in("wet/Looks/wall_albedo.png"),
             near(255 * srgb_encode(0.2 * srgb_decode(0.6)), 0.6));
  CHECK(code_in("wet/Looks/wall_smoothness.png") > 100);

  here.material(unity_material(unity_universal, {{"_BaseMap", "gone.png"}}, values));
  CHECK_THAT(here.run("pbrbake wet Assets/Looks/wall.mat -o lost").err,
             says("its albedo map is missing") && says("nothing was written"));
  CHECK_THAT(here.run("pbrbake preview Assets -o page.html").err,
             says("wall is shown without its albedo map"));
}

TEST_CASE("Unity's tint is sRGB, and its sliders and remaps decide what is metal") {
  const UnityProject here;
  here.picture("white.png", {255});
  here.data("mask.png", {255, 255, 0, 100});
  const auto with = [&](const std::vector<std::string>& values) {
    here.material(unity_material(
        unity_high_definition, {{"_BaseColorMap", "white.png"}, {"_MaskMap", "mask.png"}}, values));
    return here.lint_of({.paths = {"Assets/Art/Pictures/white.png"}});
  };
  const std::string grey = "_BaseColor: {r: 0.4, g: 0.4, b: 0.4, a: 1}";
  CHECK(finding_of(with({"_Metallic: 0"}), "albedo-too-bright").worst == 255);
  CHECK(with({"_Metallic: 0", grey}).findings.empty());
  CHECK(finding_of(with({"_Metallic: 1", grey}), "metal-too-dark").worst == 102);
  CHECK(with({"_Metallic: 1", "_MetallicRemapMin: 1", "_MetallicRemapMax: 0", grey})
            .findings.empty());
}

TEST_CASE("Unity's import settings decide what is decoded") {
  const UnityProject here;
  here.material(
      unity_material(unity_universal, {{"_BaseMap", "a.png"}, {"_MetallicGlossMap", "b.png"}}));
  here.picture("a.png", {20});
  here.picture("b.png", {0, 0, 0, 100});
  CHECK(here.faults() == "error albedo-too-dark, warning data-imported-as-srgb");
  here.data("a.png", {20});  // As linear, this is sRGB 79.
  here.data("b.png", {0, 0, 0, 100});
  CHECK(here.faults().empty());

  here.picture("b.png", {0, 0, 0, 100});
  here.write("ProjectSettings/ProjectSettings.asset", "m_ActiveColorSpace: 0");
  CHECK(here.faults() == "error albedo-too-dark");
}

TEST_CASE("a picture of which only the alpha is data may be sRGB") {
  const UnityProject here;
  here.picture("a.png", {100, 100, 100, 90});
  here.material(
      unity_material(unity_universal, {{"_BaseMap", "a.png"}}, {"_SmoothnessTextureChannel: 1"}));
  CHECK(roles_in(here.lint()) == "albedo=a.png smoothness:a=a.png");
  CHECK(here.faults().empty());
}

TEST_CASE("green points down in a normal map that Unity flips") {
  const UnityProject here;
  here.material(unity_material(unity_universal, {{"_BumpMap", "n.png"}}));
  const auto with = [&](bool down, const std::string& settings) {
    here.paint("Assets/n.png", waves(down), 64);
    here.write("Assets/n.png.meta", unity_meta("n.png", settings));
    return here.faults();
  };
  CHECK(with(true, "textureType: 1\n  flipGreenChannel: 0") == "warning normal-green-flipped");
  CHECK(with(true, "textureType: 1\n  flipGreenChannel: 1").empty());
  CHECK(with(false, "textureType: 1\n  flipGreenChannel: 1") == "warning normal-green-flipped");
  CHECK(with(false, "textureType: 0\n  sRGBTexture: 0") == "warning role-mismatch");
}

TEST_CASE("an unknown shader goes by names, and a sprite is no material") {
  const UnityProject here;
  here.picture("wall_albedo.png", {0});
  here.material(
      unity_material("4800000, guid: 0123", {{"_BaseMap", "wall_albedo.png"}}, {"_Metallic: 1"}));
  here.write("Assets/poster.mat", unity_material("10752, guid: 0000000000000000f000000000000000",
                                                 {{"_MainTex", "wall_albedo.png"}}));
  CHECK(here.faults() == "error albedo-too-dark");
  CHECK(here.faults_of({.paths = {"Assets/Looks/wall.mat"}}) == "error albedo-too-dark");
  here.picture("wall_albedo.png", {0}, "textureType: 8");
  CHECK(here.faults().empty());
  CHECK_THAT(here.lint().skipped.at(0).reason, says("sprite"));
}

TEST_CASE("a material of Unity's brings in its textures, and says which are missing") {
  const UnityProject here;
  here.picture("a.png", {0});
  here.write("Assets/feed.renderTexture", "");
  here.write("Assets/feed.renderTexture.meta", unity_meta("feed"));
  here.material(
      unity_material(unity_universal,
                     {{"_BaseMap", "a.png"}, {"_BumpMap", "gone.png"}, {"_OcclusionMap", "feed"}}));
  CHECK(here.faults_of({.paths = {"Assets/Looks/wall.mat"}}) ==
        "error albedo-too-dark, warning missing-texture");
  CHECK(here.faults_of({.paths = {"Assets/Art/Pictures/a.png.meta"}}) == here.faults());
  CHECK_THAT(finding_of(here.lint(), "missing-texture").part, says(guid_of("gone.png")));

  here.write("Library/PackageCache/p/gone.png.meta", unity_meta("gone.png", "textureType: 1"));
  here.paint("Library/PackageCache/p/gone.png", waves());
  CHECK(here.faults() == "error albedo-too-dark");
}

TEST_CASE("a variant inherits what it does not set") {
  const UnityProject here;
  here.picture("a.png", {100});
  here.material(unity_material(unity_universal, {{"_BaseMap", "a.png"}}, {"_Metallic: 0"}));
  here.write("Assets/Looks/wall.mat.meta", unity_meta("wall"));
  CHECK(here.faults().empty());
  here.write("Assets/steel.mat", unity_material(unity_universal, {}, {"_Metallic: 1"}) +
                                     "  m_Parent: {fileID: 2100000, guid: " + guid_of("wall") +
                                     ", type: 2}\n");
  CHECK(finding_of(here.lint_of({.paths = {"Assets/Art"}}), "metal-too-dark").material == "steel");
  CHECK(here.faults_of({.paths = {"Assets/Looks/wall.mat"}}) == "error metal-too-dark");
}

TEST_CASE("Unity 5's materials are read, and a binary one is listed") {
  const UnityProject here;
  here.picture("a.png", {100});
  here.material(unity_material(unity_standard, {}) +
                "    - first:\r\n        name: _MainTex\r\n      second:\r\n        m_Texture: "
                "{fileID: 2800000, guid: " +
                guid_of("a.png") +
                ", type: 3}\r\n    - first:\r\n        name: _Metallic\r\n      second: 1\r\n");
  CHECK(here.faults() == "error metal-too-dark");
  here.material(std::string(40, '\0'));
  const Outcome outcome = here.run("pbrbake lint .");
  CHECK(outcome.status == 0);
  CHECK_THAT(outcome.out, says("wall.mat: not checked: it is binary"));
}

TEST_CASE("the fixed copies of a folder stay in their places, with their import settings") {
  const UnityProject here;
  here.picture("a.png", {60});
  here.material(unity_material(unity_universal, {{"_BaseMap", "a.png"}},
                               {"_BaseColor: {r: 0.4, g: 0.4, b: 0.4, a: 1}"}));
  CHECK(here.faults_of({.paths = {"Assets/Art/Pictures"}}, {.fix_folder = "out"}).empty());
  CHECK(here.read("out/a.png.meta") == here.read("Assets/Art/Pictures/a.png.meta"));
  CHECK(srgb_decode(here.codes("out/a.png")[0] / 255) * srgb_decode(0.4) >=
        srgb_decode(32.0 / 255));
}

TEST_CASE("Unity's swizzle and Standard's metallic in gamma space decide what is metal") {
  const UnityProject here;
  here.picture("wood.png", {100});
  const auto with = [&](int red_from) {
    here.picture("mask.png", {255, 0, 255, 100},
                 fmt::format("sRGBTexture: 0\n  swizzle: {}", 0x03020100 + red_from));
    return here.faults();
  };
  here.material(unity_material(unity_standard,
                               {{"_MainTex", "wood.png"}, {"_MetallicGlossMap", "mask.png"}}));
  for (const int metal : {0, 2, 5, 9}) CHECK(with(metal) == "error metal-too-dark");
  for (const int non_metal : {1, 4, 6, 8}) CHECK(with(non_metal).empty());

  here.material(unity_material(unity_standard, {{"_MainTex", "wood.png"}}, {"_Metallic: 0.92"}));
  CHECK(finding_of(here.lint(), "metallic-not-binary").worst ==
        std::round(255 * srgb_decode(0.92)));
  here.material(unity_material(unity_universal, {{"_BaseMap", "wood.png"}}, {"_Metallic: 0.92"}));
  CHECK(here.faults() == "error metal-too-dark");
}

TEST_CASE("the alpha of what Unity imports as a normal map is no smoothness") {
  const UnityProject here;
  here.paint("Assets/a_normal.png", [](int x, int y) {
    return Codes{128, 128, 255, 150 + 60 * std::sin(x) * std::sin(y)};
  });
  CHECK_THAT(roles_in(here.lint()), says("smoothness:a"));
  here.write("Assets/a_normal.png.meta", unity_meta("a_normal.png", "textureType: 1"));
  CHECK(roles_in(here.lint()) == "normal=a_normal.png");
}

TEST_CASE("a fixed copy in another format keeps its .meta") {
  const UnityProject here;
  here.must(
      "mkdir Assets && oiiotool --pattern constant:color=.02,.02,.02 8x8 3 -d uint8 -o "
      "Assets/tar.bmp");
  here.write("Assets/tar.bmp.meta", unity_meta("tar.bmp"));
  here.material(unity_material(unity_standard, {{"_MainTex", "tar.bmp"}}));
  here.must("pbrbake lint Assets --fix -o out");
  CHECK(here.read("out/tar.png.meta") == unity_meta("tar.bmp"));
  CHECK_FALSE(exists(here / "out/tar.bmp.meta"));
}

}  // namespace
}  // namespace pbrbake::test
