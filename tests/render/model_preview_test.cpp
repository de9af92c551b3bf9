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

TEST_CASE("very many instances, turned and stretched, look as separate meshes do") {
  skip_under_qemu();
  SquareModel here;
  // A strip of 4,000 triangles that is bent into a dish.
  std::vector<float> positions;
  for (int i = 0; i < 4002; ++i) {
    const auto x = static_cast<float>(i - i % 2) / 2000 - 1;
    positions.insert(positions.end(), {x, i % 2 == 0 ? 1.0F : -1.0F, x * x});
  }
  const nlohmann::json mesh = {
      {"primitives",
       {{{"mode", 5},
         {"material", 0},
         {"attributes", {{"POSITION", add_floats(here.gltf, positions, 3)}}}}}}};
  const auto drawn = [&](bool shared) {
    for (int i = 0; i < 144; ++i) {
      const int row = i / 12;
      here.gltf["meshes"][i] = mesh;
      here.gltf["scenes"][0]["nodes"][i] = i;
      here.gltf["nodes"][i] = {{"mesh", shared ? 0 : i},
                               {"translation", {2 * (i % 12), 2 * row, i % 5}},
                               {"scale", {1 + 0.1 * (i % 7), 1, 1 + i % 3}},
                               {"rotation", {0, std::sin(0.1 * i), 0, std::cos(0.1 * i)}}};
    }
    here.write("m.gltf", here.gltf.dump());
    here.must(
        "pbrbake preview m.gltf -o m.png --size 96 --view world-normals --camera-angle 20,30");
    return here.load_flat("m.png");
  };
  const Image shared = drawn(true);
  const Image separate = drawn(false);
  int unlike = 0;
  int drawn_values = 0;
  for (std::size_t i = 0; i < shared.values().size(); ++i) {
    unlike += std::abs(shared.values()[i] - separate.values()[i]) > 0.01F ? 1 : 0;
    drawn_values += std::lround(255 * separate.values()[i]) != model_backdrop[0] ? 1 : 0;
  }
  CHECK(drawn_values > 3000);
  CHECK(unlike < 30);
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
