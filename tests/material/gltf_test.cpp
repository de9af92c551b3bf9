#include <nlohmann/json.hpp>

#include "support/catch.h"
#include "support/materials.h"

namespace pbrbake::test {
namespace {

using Json = nlohmann::json;

template <typename Value>
std::string bytes_of(const std::vector<Value>& values) {
  return {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(Value)};
}

/// A non-metal whose texture is black on the right, on a quad that shows the left half.
struct Model : Studio {
  Json gltf = Json::parse(R"({
    "asset": {"version": "2.0"},
    "materials": [{"name": "Wall", "pbrMetallicRoughness": {"baseColorTexture": {"index": 0}, "metallicFactor": 0}}],
    "textures": [{"source": 0}],
    "images": [{"uri": "maps/some%20picture.png"}],
    "meshes": [{"primitives": [{"attributes": {"TEXCOORD_0": 0}, "indices": 1, "material": 0}]}],
    "accessors": [{"bufferView": 0, "componentType": 5126, "count": 4, "type": "VEC2"},
                  {"bufferView": 0, "byteOffset": 32, "componentType": 5123, "count": 6, "type": "SCALAR"}],
    "bufferViews": [{"buffer": 0, "byteLength": 44}],
    "buffers": [{"uri": "a.bin", "byteLength": 44}]})");
  std::string buffer =
      bytes_of<float>({0, 0, 0.5F, 0, 0.5F, 1, 0, 1}) + bytes_of<std::uint16_t>({0, 1, 2, 0, 2, 3});

  Model() {
    paint("maps/some picture.png",
          [](int x, int) { return x < 10 ? Codes{128} : Codes{0, 0, 0, 0}; });
    write("a.bin", buffer);
  }
  Json& pbr() { return gltf["materials"][0]["pbrMetallicRoughness"]; }
  [[nodiscard]] LintResult result(const Context& context = {}) const {
    write("a.gltf", gltf.dump());
    return lint({}, context);
  }
  [[nodiscard]] double dark_share() const {
    const LintResult found = result();
    REQUIRE(found.unreadable.empty());
    return found.findings.empty() ? 0 : finding_of(found, "albedo-too-dark").fraction;
  }
};

TEST_CASE("only texels within a mesh's UVs count, as its transform and sampler place them") {
  Model model;
  CHECK(model.dark_share() == 0);
  CHECK(model.result().skipped.empty());
  Json& transform = model.pbr()["baseColorTexture"]["extensions"]["KHR_texture_transform"];
  transform["offset"] = {-2.75, 7};
  CHECK(model.dark_share() == 0.5);
  transform["offset"] = {1.5, 0};
  CHECK(model.dark_share() == 1);
  model.gltf["textures"][0]["sampler"] = 0;
  model.gltf["samplers"][0]["wrapS"] = 33648;  // Mirrored.
  CHECK(model.dark_share() == 0);
}

TEST_CASE(
    "without its buffer a model's texels all count, unless it says that they are transparent") {
  Model model;
  model.must("rm a.bin");
  Listener listener;
  CHECK(finding_of(model.result(listener.context()), "albedo-too-dark").fraction == 0.5);
  CHECK_THAT(listener.warnings, says("UVs of Wall are unknown") && says("a.bin"));
  model.gltf["materials"][0]["alphaMode"] = "MASK";
  CHECK(model.dark_share() == 0);
}

TEST_CASE("factors multiply linear values, and are checked where there is no texture") {
  Model model;
  model.pbr()["baseColorFactor"] = {0.05, 0.05, 0.05, 1};
  // 0.05 · 0.2159 = 0.01079, which is sRGB 26.7.
  CHECK(finding_of(model.result(), "albedo-too-dark").worst == 26.7);
  model.pbr() = {{"baseColorFactor", {0.3, 0.3, 0.3, 1}}};
  const Finding finding = finding_of(model.result(), "metal-too-dark");
  CHECK(finding.file.filename() == "a.gltf");
  CHECK(finding.part == "material 0 'Wall'");
  model.gltf["materials"][0] = Json::parse(
      R"({"extensions": {"KHR_materials_pbrSpecularGlossiness": {"diffuseFactor": [0.5, 0.5, 0.5, 1]}}})");
  CHECK(model.result().findings.size() == 1);
  CHECK(finding_of(model.result(), "metal-has-albedo").fraction == 1);
}

TEST_CASE("a changed picture finds the model that uses it") {
  Model model;
  model.pbr().erase("metallicFactor");
  model.write("a.gltf", model.gltf.dump());
  CHECK(model.faults_of({.paths = {"maps/some picture.png"}}) == "error metal-too-dark");
}

TEST_CASE("pictures and buffers are read from data URIs and from GLB") {
  Model model;
  model.pbr().erase("metallicFactor");
  model.gltf["images"][0]["uri"] = "data:image/png;base64," + model.must("base64 -w0 maps/*");
  model.gltf["buffers"][0]["uri"] =
      "data:application/octet-stream;base64," + model.must("base64 -w0 a.bin");
  CHECK(finding_of(model.result(), "metal-too-dark").worst == 128);

  const std::string picture = model.read("maps/some picture.png");
  model.gltf["images"][0] = {{"bufferView", 1}, {"name", "Bricks"}};
  model.gltf["bufferViews"][1] = {
      {"buffer", 0}, {"byteOffset", 44}, {"byteLength", picture.size()}};
  model.gltf["buffers"][0].erase("uri");
  const std::string json = model.gltf.dump();
  const auto words = [](const std::vector<std::size_t>& values) {
    return bytes_of<std::uint32_t>({values.begin(), values.end()});
  };
  const std::string chunks = words({json.size()}) + "JSON" + json +
                             words({44 + picture.size(), 0x4E4942}) + model.buffer + picture;
  const std::string glb = "glTF" + words({2, 12 + chunks.size()}) + chunks;
  model.write("a.glb", glb);
  const Finding finding = finding_of(model.lint_of({.paths = {"a.glb"}}), "metal-too-dark");
  CHECK(finding.worst == 128);
  CHECK(finding.part == "image 0 'Bricks'");
  for (std::size_t kept = 0; kept < glb.size(); kept += 37) {
    model.write("a.glb", glb.substr(0, kept));
    CHECK(model.faults_of({.paths = {"a.glb"}}) == "unreadable a.glb");
  }
}

TEST_CASE("a model that refers to nothing is unreadable") {
  Model model;
  model.gltf["textures"][0]["source"] = 7;
  CHECK_THAT(model.result().unreadable.at(0).reason, says("not valid glTF"));
}

}  // namespace
}  // namespace pbrbake::test
