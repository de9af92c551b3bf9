#include "support/cases.h"
#include "support/gltf_builder.h"

namespace pbrbake::test {
namespace {

using Json = nlohmann::json;

/// A quad whose albedo is dark on the left and bright on the right. Its metallic map is metal on
/// the left, and its second UV set is mirrored.
struct Plate : Studio {
  Json gltf = Json::parse(R"({
    "asset": {"version": "2.0"},
    "materials": [{"name": "plate", "pbrMetallicRoughness": {"baseColorTexture": {"index": 0}, "metallicRoughnessTexture": {"index": 1}}}],
    "textures": [{"source": 0}, {"source": 1}], "images": [{"uri": "colour.png"}, {"uri": "packed.png"}],
    "meshes": [{"primitives": [{"attributes": {"TEXCOORD_0": 0, "TEXCOORD_1": 1}, "mode": 5, "material": 0}]}]})");

  Plate() {
    paint("colour.png", [](int x, int) { return Codes{x < 10 ? 60.0 : 230.0}; });
    paint("packed.png", [](int x, int) { return Codes{0, 255, x < 10 ? 255.0 : 0.0}; });
    add_floats(gltf, {0, 0, 1, 0, 0, 1, 1, 1}, 2);
    add_floats(gltf, {1, 0, 0, 0, 1, 1, 0, 1}, 2);
  }
  Json& use(const char* key) { return gltf["materials"][0]["pbrMetallicRoughness"][key]; }
  Json& transform(const char* key) { return use(key)["extensions"]["KHR_texture_transform"]; }
  [[nodiscard]] double share_of(std::string_view rule) const {
    write("a.gltf", gltf.dump());
    const LintResult result = lint();
    REQUIRE(result.unreadable.empty());
    const auto found = std::ranges::find(result.findings, rule, &Finding::rule);
    return found == result.findings.end() ? 0 : found->fraction;
  }
};

constexpr const char* colour_key = "baseColorTexture";
constexpr const char* metal_key = "metallicRoughnessTexture";

TEST_CASE("maps meet where the meshes lay them, by UV set and by transform") {
  Plate plate;
  CHECK(plate.share_of("metal-too-dark") == 0.5);
  plate.use(metal_key)["texCoord"] = 1;
  CHECK(plate.share_of("metal-too-dark") == 0);
  plate.transform(metal_key) = {{"offset", {0.5, 0}}};
  CHECK(plate.share_of("metal-too-dark") == 0.5);
  plate.transform(metal_key) = {{"offset", {0.25, 0}}, {"texCoord", 0}};
  CHECK(plate.share_of("metal-too-dark") == 0.25);
  plate.transform(metal_key) = {{"rotation", std::numbers::pi / 2}, {"texCoord", 0}};
  CHECK(plate.share_of("metal-too-dark") == 0.25);
  plate.gltf.erase("meshes");
  CHECK(plate.share_of("metal-too-dark") == 0.25);
}

TEST_CASE("an albedo that repeats under both metal and non-metal is judged as neither") {
  Plate plate;
  plate.transform(colour_key) = {{"scale", {2, 1}}};
  CHECK(plate.share_of("metal-too-dark") == 0);
  plate.fill("packed.png", {0, 255, 255});
  CHECK(plate.share_of("metal-too-dark") == 0.5);
}

TEST_CASE("each map is judged within its own UVs") {
  Plate plate;
  plate.paint("packed.png", [](int x, int) { return Codes{0, 255, x < 10 ? 0.0 : 128.0}; });
  // The two columns at the step are a blend.
  CHECK(plate.share_of("metallic-not-binary") == 0.4);
  plate.transform(metal_key) = {{"scale", {0.5, 1}}};
  CHECK(plate.share_of("metallic-not-binary") == 0);
  plate.transform(metal_key)["offset"] = {0.5, 0};
  CHECK(plate.share_of("metallic-not-binary") == 1);
}

TEST_CASE("wet, material and --fix combine maps where they meet on the meshes") {
  Plate plate;
  plate.use(metal_key)["texCoord"] = 1;
  plate.write("a.gltf", plate.gltf.dump());
  // Water darkens only the non-metal, which is on the left.
  plate.must("pbrbake wet a.gltf -o wet");
  CHECK(plate.codes("wet/colour.png", 2, 2)[0] < 50);
  CHECK(plate.codes("wet/colour.png", 17, 2)[0] == 230);
  CHECK_THAT(plate.must("pbrbake material a.gltf -o out --workflow specular 2>&1"),
             says("another UV set"));
  const std::string albedo = plate.must(
      "printf %s out/*colour*.png out/*albedo*.png | grep -oP 'out/[^*/]*?png' | head -1 | tr -d "
      "'\\n'");
  CHECK(plate.codes(albedo, 2, 2)[0] == 60);
  CHECK(plate.codes(albedo, 17, 2)[0] == 0);
  plate.must("rm -r wet out");
  plate.fill("colour.png", {160});
  plate.must("pbrbake lint a.gltf --fix -o fixed");
  CHECK(plate.codes("fixed/colour.png", 2, 2)[0] == 160);
  CHECK(plate.codes("fixed/colour.png", 17, 2)[0] > 185);
}

TEST_CASE("valid glTF is linted: WebP, two UV sets, sparse UVs and a texture without a source") {
  const Cases here;
  const auto result = [&](const std::string& name) { return here.lint_of({.paths = {name}}); };
  const Finding dark = finding_of(result("webp.glb"), "albedo-too-dark");
  CHECK((dark.fraction == 1 && dark.worst == 8));
  for (const char* name : {"two-uv-sets.gltf", "sparse-uvs.gltf"}) {
    CAPTURE(name);
    const LintResult found = result(name);
    CHECK((!found.materials.empty() && found.unreadable.empty() && found.findings.empty()));
  }
  CHECK(finding_of(result("no-source.gltf"), "albedo-too-dark").fraction == 1);
  CHECK_THAT(result("no-source.gltf").skipped.at(0).reason,
             says("normal map") && says("no source"));

  // Without its metallic map, a bright albedo may be a metal's.
  Plate plate;
  plate.fill("colour.png", {255});
  plate.gltf["textures"][1] = Json::object();
  CHECK(plate.share_of("albedo-too-bright") == 0);
}

TEST_CASE("Basis Universal is named where its data is needed") {
  Plate plate;
  plate.gltf["textures"][0] = {{"extensions", {{"KHR_texture_basisu", {{"source", 0}}}}}};
  plate.write("a.gltf", plate.gltf.dump());
  CHECK_THAT(plate.run("pbrbake lint a.gltf").out, says("KHR_texture_basisu"));
}

}  // namespace
}  // namespace pbrbake::test
