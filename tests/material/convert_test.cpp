#include "support/catch.h"
#include "support/materials.h"
#include "support/scenes.h"

namespace pbrbake::test {
namespace {

using Texel = std::array<double, 4>;

/// Plastic, half metal and metal, from left to right.
struct Mixed : Studio {
  Mixed() {
    fill("in/a_2k_Color.png", {250, 200, 100, 77}, 3);
    paint(
        "in/a_2k_Metalness.png", [](int x, int) { return Codes{std::array{0.0, 153.0, 255.0}[x]}; },
        3);
    fill("in/a_2k_Roughness.png", {51}, 3);
    fill("in/a_2k_NormalGL.png", {140, 100, 250}, 3);
    fill("in/a_2k_AO.png", {222}, 3);
  }
  [[nodiscard]] std::string listing(const std::string& arguments) const {
    return must("pbrbake material " + arguments +
                " -o new && rm -rf out && mv new out && cd out && echo *");
  }
};

TEST_CASE("the workflows convert into each other") {
  const Mixed here;
  CHECK(here.listing("in --workflow specular") ==
        "a_2k_AO.png a_2k_Color.png a_2k_NormalGL.png a_2k_Smoothness.png a_2k_Specular.png\n");
  CHECK(here.read("out/a_2k_AO.png") == here.read("in/a_2k_AO.png"));
  CHECK(here.codes("out/a_2k_Color.png", 0) == Texel{250, 200, 100, 77});
  CHECK(here.codes("out/a_2k_Specular.png", 0) == Texel{56, 56, 56, 255});
  // With m = 0.6, red's 0.956 gives the albedo 0.382 and the F0 0.590.
  CHECK(here.codes("out/a_2k_Color.png", 1)[0] == 166);
  CHECK(here.codes("out/a_2k_Specular.png", 1)[0] == 202);
  CHECK(here.codes("out/a_2k_Color.png", 2) == Texel{0, 0, 0, 77});
  CHECK(here.codes("out/a_2k_Specular.png", 2) == Texel{250, 200, 100, 255});
  CHECK(here.codes("out/a_2k_Smoothness.png")[0] == 204);

  CHECK(here.listing("out --workflow metallic") ==
        "a_2k_AO.png a_2k_Color.png a_2k_Metallic.png a_2k_NormalGL.png a_2k_Roughness.png\n");
  CHECK(difference(here.load_flat("out/a_2k_Color.png"), here.load_flat("in/a_2k_Color.png")) <
        1.1 / 255);
  CHECK(difference(here.load_flat("out/a_2k_Metallic.png"),
                   channels_of(here.load_flat("in/a_2k_Metalness.png"), 1)) < 1.1 / 255);
}

TEST_CASE("a dark metal comes back from the specular workflow as it was") {
  for (const double code : {68, 80}) {
    const Studio here;
    here.fill("in/a_albedo.png", {code});
    here.fill("in/a_metallic.png", {255});
    here.must("pbrbake material in --workflow specular -o mid");
    here.must("pbrbake material mid --workflow metallic -o out");
    CHECK(here.codes("out/a_albedo.png")[0] == code);
    CHECK(here.codes("out/a_metallic.png")[0] == 255);
  }
}

TEST_CASE("each packing has its channels, and unpacks to what went in") {
  const Mixed here;
  CHECK(here.listing("in --pack orm") == "a_2k_Color.png a_2k_NormalGL.png a_2k_ORM.png\n");
  CHECK(here.codes("out/a_2k_ORM.png", 1) == Texel{222, 51, 153, 255});
  CHECK(here.listing("out --pack maskmap") ==
        "a_2k_Color.png a_2k_MaskMap.png a_2k_NormalGL.png\n");
  CHECK(here.codes("out/a_2k_MaskMap.png", 1) == Texel{153, 222, 255, 204});
  CHECK(here.listing("out --pack normal-alpha --flip-green") ==
        "a_2k_Color.png a_2k_Metallic.png a_2k_NormalDX.png a_2k_Occlusion.png\n");
  CHECK(here.codes("out/a_2k_NormalDX.png") == Texel{140, 155, 250, 204});
  CHECK(
      here.listing("out --pack none --gloss roughness --flip-green") ==
      "a_2k_Color.png a_2k_Metallic.png a_2k_NormalGL.png a_2k_Occlusion.png a_2k_Roughness.png\n");
  CHECK(here.codes("out/a_2k_NormalGL.png") == Texel{140, 100, 250, 255});
  CHECK(here.codes("out/a_2k_Roughness.png")[0] == 51);
  CHECK(here.codes("out/a_2k_Metallic.png", 1)[0] == 153);
}

TEST_CASE("Blinn smoothness and GGX roughness convert by the lobe's width, at 16 bits") {
  const Studio here;
  here.must("mkdir in && oiiotool --pattern constant:color=.5 4x4 1 -d uint16 -o in/a_gloss.png");
  here.must(
      "pbrbake material in --from-blinn -o ggx && pbrbake material ggx --gloss blinn -o blinn");
  // The power is 64.
  CHECK_THAT(*here.load_with_oiiotool("ggx/a_roughness.png").texel(0, 0),
             near(std::pow(2.0 / 66, 0.25), 3e-5));
  CHECK_THAT(*here.load_with_oiiotool("blinn/a_smoothness.png").texel(0, 0), near(0.5, 6e-5));
}

TEST_CASE("the spread of normals lowers the smoothness of mips as Toksvig has it") {
  const Studio here;
  // Normals lean by turns to (±0.6, 0, 0.8) on the left, and are flat on the right.
  here.paint(
      "in/a_normal.png",
      [](int x, int) {
        return x >= 4 ? Codes{127.5, 127.5, 255, 204}
                      : Codes{x % 2 == 0 ? 204.0 : 51.0, 127.5, 229.5, 204};
      },
      8);
  const auto smoothness = [&](const std::string& flags, int level, int x) {
    here.must("pbrbake material in --mips ktx2 --format rgba32f -o out " + flags);
    return load_texture({here / "out/a_normal.ktx2"}).texture.levels.at(level).texel(x, 0)[3];
  };
  const auto lowered = [](double power) { return 0.8 * power / (0.8 + 0.2 * power); };
  CHECK_THAT(smoothness("", 1, 0),
             near(1 - std::pow(2 / (lowered(2 / std::pow(0.2, 4) - 2) + 2), 0.25), 0.003));
  CHECK_THAT(smoothness("--from-blinn --gloss blinn", 1, 0),
             near((std::log2(lowered(512)) - 1) / 10, 0.003));
  CHECK_THAT(smoothness("", 0, 0), near(0.8, 1e-6));
  CHECK_THAT(smoothness("", 1, 3), near(0.8, 1e-4));
  CHECK_THAT(smoothness("--no-toksvig", 1, 0), near(0.8, 1e-6));
}

TEST_CASE("mips are compressed to suit each map") {
  const Mixed here;
  CHECK(here.listing("in --mips dds") ==
        "a_2k_AO.dds a_2k_Color.dds a_2k_Metalness.dds a_2k_NormalGL.dds a_2k_Roughness.dds\n");
  for (const auto& [name, format] :
       {std::pair{"Color", "bc3"}, {"NormalGL", "bc5"}, {"Roughness", "bc4"}}) {
    CHECK(load_texture({here / ("out/a_2k_" + std::string(name) + ".dds")}).format == format);
  }
}

TEST_CASE("glTF materials that share a picture each get their own result") {
  const Studio here;
  here.fill("in/colour.png", {188});
  here.write(
      "in/a.gltf",
      R"({"asset": {"version": "2.0"}, "textures": [{"source": 0}], "images": [{"uri": "colour.png"}], "materials": [
    {"name": "Plastic", "pbrMetallicRoughness": {"baseColorTexture": {"index": 0}, "metallicFactor": 0}},
    {"name": "Red metal", "pbrMetallicRoughness": {"baseColorTexture": {"index": 0}, "baseColorFactor": [1, 0, 0, 1]}}]})");
  here.must("pbrbake material in --workflow specular -o out");
  CHECK(here.codes("out/colour.png")[0] == 188);
  CHECK(here.codes("out/Red_metal_1/colour.png")[0] == 0);
  CHECK(here.codes("out/Red_metal_1/a_Red_metal_specular.png") == Texel{188, 0, 0, 255});
}

TEST_CASE("options that contradict each other or the material are refused") {
  const Mixed here;
  here.fill("lone/a_albedo.png", {100});
  for (const auto& [arguments, message] :
       {std::pair{"in --pack orm --workflow specular", "for the metallic workflow"},
        {"in --pack orm --gloss blinn", "holds roughness"},
        {"in --from-blinn", "has roughness"},
        {"lone --pack orm", "needs a map of smoothness"},
        {"in --format bc1", "for --mips"}}) {
    const Outcome outcome = here.run(std::string("pbrbake material -o out ") + arguments);
    CHECK(outcome.status == 2);
    CHECK_THAT(outcome.err, says(message));
  }
}

}  // namespace
}  // namespace pbrbake::test
