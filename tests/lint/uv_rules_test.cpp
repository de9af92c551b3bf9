#include "support/catch.h"
#include "support/quads.h"

namespace pbrbake::test {
namespace {

double density_of(const Quads& model) {
  model.save();
  return model.lint().materials.at(0).texel_density.value_or(0);
}

TEST_CASE("a model's texel density follows its size in the scene, and its texture's transform") {
  Quads model({{2, 0, 0, 128}});
  CHECK(density_of(model) == Approx(64));
  CHECK_THAT(model.run("pbrbake lint a.gltf").err, says("a.gltf: 64 texels a metre"));
  model.gltf["nodes"] = {{{"scale", {4, 1, 9}}, {"children", {1}}}, {{"mesh", 0}}};
  CHECK(density_of(model) == Approx(32));
  model.gltf["materials"][0]["pbrMetallicRoughness"]["baseColorTexture"]["extensions"]
            ["KHR_texture_transform"]["scale"] = {3, 3};
  CHECK(density_of(model) == Approx(96));
}

TEST_CASE("density is uneven if large parts differ, and not if a small one does") {
  const Quads uneven({{1, 0, 0, 160}, {1, 200, 0, 32}});
  CHECK(uneven.faults() == "warning texel-density-uneven");
  CHECK(uneven.lint().findings.at(0).worst == 5);
  CHECK(Quads({{1, 0, 0, 128}, {1, 160, 0, 64}}).faults().empty());
  CHECK(Quads({{4, 0, 0, 128}, {0.2F, 160, 0, 64}}).faults().empty());
}

TEST_CASE("a gutter is too thin below 4 texels, across or down, if the sampler has mips") {
  CHECK(Quads({{1, 0, 0, 100}, {1, 104, 0, 100}}).faults().empty());
  CHECK(Quads({{1, 0, 0, 100}, {1, 0, 101, 100}}).faults() == "warning uv-gutter-thin");
  Quads model({{1, 0, 0, 100}, {1, 102, 0, 100}});
  const Finding thin = finding_of(model.lint(), "uv-gutter-thin");
  CHECK(thin.worst == 2);
  CHECK(thin.at.value_or(std::array{0, 0})[0] == 101);
  model.gltf["samplers"] = {{{"minFilter", 9729}}};
  model.gltf["textures"][0]["sampler"] = 0;
  model.save();
  CHECK(model.faults().empty());
}

TEST_CASE("islands that touch bleed only if their colours differ, and a tiled picture has none") {
  const Quads touching({{1, 0, 0, 128}, {1, 128, 0, 128}});
  CHECK(touching.faults().empty());
  touching.paint(
      "tiles.png", [](int x, int y) { return Codes{(x < 128 ? 100.0 : 160.0) + y % 8}; }, 256);
  CHECK(touching.faults() == "warning uv-gutter-thin");
  CHECK(Quads({{1, 0, 0, 100}, {1, 102, 0, 100}, {6, 0, 0, 600}}).faults().empty());
}

}  // namespace
}  // namespace pbrbake::test
