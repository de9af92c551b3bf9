#include <nlohmann/json.hpp>

#include "codec/coverage.h"
#include "support/cases.h"

namespace pbrbake::test {
namespace {

/// A glTF file of these materials. Texture 0 is colour.png, and texture 1 packed.png.
void write_materials(const Studio& here, const std::string& materials) {
  here.fill("in/colour.png", {188, 128, 64});
  here.fill("in/packed.png", {255, 230, 0});
  here.write(
      "in/m.gltf",
      R"({"asset": {"version": "2.0"}, "images": [{"uri": "colour.png"}, {"uri": "packed.png"}],
    "samplers": [{"wrapS": 33071}], "textures": [{"source": 0}, {"source": 1, "sampler": 0}], "materials": )" +
          materials + "}");
}

/// What a slot of a written model shows: the codes of its picture.
Rgba codes_of_slot(const Studio& here, const nlohmann::json& model, const nlohmann::json& use) {
  const std::size_t image = model["textures"][use["index"].get<std::size_t>()]["source"];
  return here.codes("out/" + model["images"][image]["uri"].get<std::string>());
}

TEST_CASE("material writes a glTF model again, with its maps packed as glTF wants them") {
  const Studio here;
  write_materials(
      here,
      R"([{"name": "a", "alphaMode": "BLEND", "pbrMetallicRoughness": {"baseColorTexture": {"index": 0},
      "baseColorFactor": [1, 1, 1, 0.25], "roughnessFactor": 0.5, "metallicRoughnessTexture": {"index": 1}},
      "extensions": {"KHR_materials_clearcoat": {"clearcoatTexture": {"index": 1}}}},
    {"name": "b", "pbrMetallicRoughness": {"baseColorFactor": [0.9, 0.6, 0.2, 1], "roughnessFactor": 0.25}}])");
  CHECK_THAT(here.must("pbrbake material in/m.gltf --workflow specular --gloss blinn -o out 2>&1"),
             !says("warning"));
  const auto model = nlohmann::json::parse(here.read("out/m.gltf"));
  const std::string extension = "KHR_materials_pbrSpecularGlossiness";
  CHECK(model["extensionsRequired"] == nlohmann::json{extension});
  CHECK(!model["materials"][0].contains("pbrMetallicRoughness"));
  const nlohmann::json& first = model["materials"][0]["extensions"][extension];
  CHECK(codes_of_slot(here, model, first["diffuseTexture"]) == Rgba{188, 128, 64, 255});
  CHECK(first["diffuseFactor"][3] == 0.25);
  // An F0 of 0.04 is 56, and the smoothness is 255 − 230/2.
  CHECK(codes_of_slot(here, model, first["specularGlossinessTexture"]) == Rgba{56, 56, 56, 140});
  CHECK(model["textures"][first["specularGlossinessTexture"]["index"].get<std::size_t>()]
             ["sampler"] == 0);
  CHECK(codes_of_slot(
            here, model,
            model["materials"][0]["extensions"]["KHR_materials_clearcoat"]["clearcoatTexture"]) ==
        Rgba{255, 230, 0, 255});
  CHECK(
      model["materials"][1]["extensions"][extension] ==
      nlohmann::json::parse(
          R"({"diffuseFactor": [0, 0, 0, 1], "specularFactor": [0.9, 0.6, 0.2], "glossinessFactor": 0.75})"));
  CHECK_THAT(here.must("ls out"), !says("_b_"));
}

TEST_CASE("a picture that has two roles gets a copy for the one that changes") {
  const Studio here;
  write_materials(here, R"([{"emissiveTexture": {"index": 0}, "emissiveFactor": [0.1, 0, 0.2],
      "pbrMetallicRoughness": {"baseColorTexture": {"index": 0}, "metallicFactor": 0}}])");
  here.must("pbrbake material in/m.gltf --workflow metallic -o out");
  auto model = nlohmann::json::parse(here.read("out/m.gltf"));
  const auto shown = [&](const char* place) {
    return codes_of_slot(here, model, model["materials"][0][nlohmann::json::json_pointer(place)]);
  };
  constexpr Rgba dry{188, 128, 64, 255};
  CHECK(shown("/pbrMetallicRoughness/baseColorTexture") == dry);
  // 188 is 0.503, and a tenth of that is 63.
  CHECK(shown("/emissiveTexture")[0] == 63);

  for (const std::string other :
       {R"("emissiveTexture": {"index": 0})",
        R"("extensions": {"KHR_materials_sheen": {"sheenColorTexture": {"index": 0}}})"}) {
    write_materials(here, "[{" + other + R"(, "pbrMetallicRoughness":
        {"baseColorTexture": {"index": 0}, "metallicFactor": 0}}])");
    here.must("rm -r out && pbrbake wet in/m.gltf -o out");
    model = nlohmann::json::parse(here.read("out/m.gltf"));
    CHECK(shown("/pbrMetallicRoughness/baseColorTexture")[0] < 150);
    CHECK(shown(other.starts_with("\"em")
                    ? "/emissiveTexture"
                    : "/extensions/KHR_materials_sheen/sheenColorTexture") == dry);
  }
}

TEST_CASE("flipping green does not give a model normals that are named as DirectX's") {
  const Studio here;
  for (const std::string name : {"a_nor_gl.png", "a_nor_dx.png"}) {
    here.fill("in/" + name, {128, 200, 230});
    here.write("in/m.gltf", R"({"asset": {"version": "2.0"}, "textures": [{"source": 0}],
        "materials": [{"normalTexture": {"index": 0}}], "images": [{"uri": ")" +
                                name + "\"}]}");
    here.must("rm -rf out && pbrbake material in/m.gltf --flip-green -o out");
    const auto model = nlohmann::json::parse(here.read("out/m.gltf"));
    CHECK(model["images"][0]["uri"] == "a_nor_gl.png");
    CHECK(codes_of_slot(here, model, model["materials"][0]["normalTexture"])[1] ==
          (name == "a_nor_gl.png" ? 200 : 55));
  }
}

TEST_CASE("wet does not write a model again whose geometry is broken") {
  const Studio here;
  for (const auto& [geometry, cause] : std::to_array<std::pair<std::string, std::string>>(
           {{R"("nodes": [{"children": [1]}, {"children": [0]}])", "loop"},
            {R"("accessors": [{"componentType": 5126, "count": 16777216, "type": "VEC3"}])",
             "limit"},
            {R"("accessors": [{"bufferView": 0, "componentType": 5126, "count": 2, "type": "VEC3"}],
                "buffers": [{}], "bufferViews": [{"buffer": 0, "byteLength": 99, "byteStride": 4}])",
             "byteStride"}})) {
    write_materials(here, "[{}], " + geometry);
    CHECK_THAT(here.must("! pbrbake wet in/m.gltf -o out 2>&1"), says(cause));
  }
}

TEST_CASE("a model uses the packed map that material writes, and then has no factor for it") {
  const Studio here;
  write_materials(
      here,
      R"([{"occlusionTexture": {"index": 1, "strength": 0.5}, "pbrMetallicRoughness": {"roughnessFactor": 0.5, "metallicRoughnessTexture": {"index": 1}}}])");
  here.must("pbrbake material in/m.gltf --pack orm -o out");
  const auto model = nlohmann::json::parse(here.read("out/m.gltf"));
  const nlohmann::json& material = model["materials"][0];
  CHECK(here.must("ls out") == "m.gltf\npacked.png\n");
  CHECK(codes_of_slot(here, model, material["pbrMetallicRoughness"]["metallicRoughnessTexture"]) ==
        Rgba{255, 115, 0, 255});
  CHECK(material["pbrMetallicRoughness"]["roughnessFactor"] == 1);
  CHECK(material["occlusionTexture"]["strength"] == 0.5);
}

TEST_CASE("wet changes a model's factors, and parts materials that shared a picture") {
  const Studio here;
  write_materials(
      here, R"([{"pbrMetallicRoughness": {"baseColorTexture": {"index": 0}, "metallicFactor": 0}},
    {"pbrMetallicRoughness": {"baseColorTexture": {"index": 0}, "metallicFactor": 0, "roughnessFactor": 0.4}},
    {"pbrMetallicRoughness": {"baseColorFactor": [0.5, 0.5, 0.5, 1], "metallicFactor": 0}}])");
  CHECK_THAT(here.must("pbrbake wet in/m.gltf -o out 2>&1"), !says("warning"));
  const auto model = nlohmann::json::parse(here.read("out/m.gltf"));
  const auto pbr = [&](int index) { return model["materials"][index]["pbrMetallicRoughness"]; };
  // A fifth of 0.503 is the code 89, and a smooth surface does not darken.
  CHECK(codes_of_slot(here, model, pbr(0)["baseColorTexture"])[0] == 89);
  CHECK(codes_of_slot(here, model, pbr(1)["baseColorTexture"])[0] == 188);
  CHECK(pbr(0)["roughnessFactor"] == 0.6);
  CHECK(pbr(2)["baseColorFactor"] == nlohmann::json{0.1, 0.1, 0.1, 1});
}

TEST_CASE("the mips of a masked glTF material keep its coverage, and its factors get no maps") {
  const Cases here;
  here.must("pbrbake material masked_leaf.glb --mips ktx2 --target desktop -o leaf");
  CHECK(here.must("ls leaf") == "masked_leaf.glb\nmasked_leaf_leaf_albedo.ktx2\n");
  const Texture leaf = load_texture({here / "leaf/masked_leaf_leaf_albedo.ktx2"}).texture;
  for (int level = 0; level < 4; ++level)
    CHECK_THAT(coverage(leaf.levels[level], 0.5F), near(0.25, 0.01));
}

}  // namespace
}  // namespace pbrbake::test
