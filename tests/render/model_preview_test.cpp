#include "support/catch.h"
#include "support/gltf_builder.h"
#include "support/materials.h"

namespace pbrbake::test {
namespace {

using ModelCodes = std::array<long, 3>;

/// A square that faces +Z, from −1 to 1, whose maps are upright.
struct SquareModel : Studio {
  SquareModel() {
    gltf = nlohmann::json::parse(R"({"asset": {"version": "2.0"}, "scenes": [{"nodes": [0]}],
      "nodes": [{"mesh": 0}], "images": [{"uri": "a.png"}], "textures": [{"source": 0}],
      "materials": [{"pbrMetallicRoughness": {"metallicFactor": 0}}]})");
    nlohmann::json& primitive = gltf["meshes"][0]["primitives"][0];
    primitive = {{"mode", 5}, {"material", 0}};
    primitive["attributes"]["POSITION"] =
        add_floats(gltf, {-1, -1, 0, 1, -1, 0, -1, 1, 0, 1, 1, 0}, 3);
    primitive["attributes"]["TEXCOORD_0"] = add_floats(gltf, {0, 1, 1, 1, 0, 0, 1, 0}, 2);
  }

  [[nodiscard]] nlohmann::json& material() { return gltf["materials"][0]; }

  /// The middles of the picture's quarters, from the top left.
  [[nodiscard]] std::array<ModelCodes, 4> quarters(const std::string& flags) const {
    write("m.gltf", gltf.dump());
    must("pbrbake preview m.gltf -o out/m.png --size 64 --camera-angle " + flags);
    const Image picture = load_flat("out/m.png");
    std::array<ModelCodes, 4> codes{};
    for (int i = 0; i < 12; ++i) {
      codes.at(i / 3).at(i % 3) =
          std::lround(255 * picture.texel(21 + i / 3 % 2 * 21, 21 + i / 6 * 21)[i % 3]);
    }
    return codes;
  }

  nlohmann::json gltf;
};

constexpr ModelCodes model_backdrop = {38, 38, 38};

TEST_CASE("a model is shown from its front, with its own UVs and lint's marks") {
  SquareModel here;
  here.paint("a.png", [](int x, int y) {
    return y >= 8 ? Codes{10, 10, 10} : Codes{x < 8 ? 200.0 : 60.0, 90, 90};
  });
  here.material()["pbrMetallicRoughness"]["baseColorTexture"] = {{"index", 0}};
  auto seen = here.quarters("0,0 --view albedo");
  CHECK(seen[0] == ModelCodes{200, 90, 90});
  CHECK(seen[1] == ModelCodes{60, 90, 90});
  CHECK(seen[2] == ModelCodes{10, 10, 10});
  CHECK(here.quarters("0,0 --view albedo-range")[3] == ModelCodes{0, 114, 178});
  CHECK(here.quarters("180,0 --view albedo")[0] == model_backdrop);
  here.material()["doubleSided"] = true;
  CHECK(here.quarters("180,0 --view albedo")[1] == ModelCodes{200, 90, 90});
  here.material()["pbrMetallicRoughness"]["baseColorTexture"]["extensions"]
                 ["KHR_texture_transform"] = {{"offset", {0.5, 0}}};
  CHECK(here.quarters("0,0 --view albedo")[0] == ModelCodes{60, 90, 90});
}

TEST_CASE(
    "a model's normal map points up and to the right as its picture does, also when mirrored") {
  SquareModel here;
  here.fill("a.png", {189, 209, 204});
  here.material()["normalTexture"] = {{"index", 0}};
  for (const bool tangents : {false, true}) {
    if (tangents) {
      here.gltf["meshes"][0]["primitives"][0]["attributes"]["TANGENT"] =
          add_floats(here.gltf, {1, 0, 0, 1, 1, 0, 0, 1, 1, 0, 0, 1, 1, 0, 0, 1}, 4);
    }
    here.gltf["nodes"][0]["scale"] = {1, 1, 1};
    CHECK(here.quarters("0,0 --view world-normals")[0] == ModelCodes{189, 209, 51});
    here.gltf["nodes"][0]["scale"] = {-1, 1, 1};
    CHECK(here.quarters("0,0 --view world-normals")[0] == ModelCodes{66, 209, 51});
  }
}

TEST_CASE("the nearest part of a model hides the others, except through its holes") {
  SquareModel here;
  here.paint("a.png", [](int x, int) { return Codes{200, 200, 200, x < 8 ? 255.0 : 0.0}; });
  here.material()["pbrMetallicRoughness"]["baseColorTexture"] = {{"index", 0}};
  here.material()["alphaMode"] = "MASK";
  here.gltf["meshes"][1] = here.gltf["meshes"][0];
  here.gltf["meshes"][1]["primitives"][0].erase("material");
  here.gltf["nodes"][1] = {{"mesh", 1}, {"translation", {0, 0, -0.1}}};
  here.gltf["scenes"][0]["nodes"] = {0, 1};
  const auto seen = here.quarters("0,0 --view albedo");
  CHECK(seen[0] == ModelCodes{200, 200, 200});
  CHECK(seen[1] == ModelCodes{118, 118, 118});
}

TEST_CASE("a model's materials go on spheres if that is asked for, or if its mesh is unreadable") {
  SquareModel here;
  here.gltf.erase("images");
  here.gltf.erase("textures");
  CHECK(here.quarters("180,0 --view albedo --shape sphere")[0] != model_backdrop);
  here.gltf["buffers"][0]["uri"] = "gone.bin";
  CHECK(here.quarters("180,0 --view albedo")[0] != model_backdrop);
  CHECK_THAT(here.run("pbrbake preview m.gltf -o m.png --size 16").err,
             says("shown on spheres") && says("gone.bin"));
  CHECK(here.run("pbrbake preview m.gltf -o m.png --shape model").status == 2);
  CHECK_THAT(here.run("pbrbake preview -o m.png --shape model").err, says("needs one .gltf"));
}

}  // namespace
}  // namespace pbrbake::test
