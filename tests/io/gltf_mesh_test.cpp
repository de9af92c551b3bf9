#include "scene/mesh_file.h"
#include "support/cases.h"
#include "support/gltf_builder.h"

namespace pbrbake::test {
namespace {

using Json = nlohmann::json;

/// One triangle, with corners at 1 on each axis, in a node that is 10 along x.
struct Triangle : Workspace {
  Json gltf = Json::parse(R"({"asset": {"version": "2.0"}, "scenes": [{"nodes": [0]}],
    "nodes": [{"mesh": 0, "translation": [10, 0, 0]}],
    "meshes": [{"primitives": [{"attributes": {"POSITION": 0}}]}]})");

  Triangle() { add_floats(gltf, {1, 0, 0, 0, 1, 0, 0, 0, 1}, 3); }
  Json& primitive() { return gltf["meshes"][0]["primitives"][0]; }
  [[nodiscard]] Mesh mesh() const {
    write("a.gltf", gltf.dump());
    return load_mesh(*this / "a.gltf");
  }
  void check_vertex(int index, Vec3 expected) const {
    CHECK(length(to_vec3(mesh().vertices.at(index)) - expected) < 1e-5);
  }
};

TEST_CASE("a sparse box and a skinned box reach from -1 to 1") {
  const Cases here;
  for (const std::string name : {"sparse-box.gltf", "skinned-box.gltf"}) {
    const Bounds bounds = bounds_of(load_mesh(here / name));
    CHECK(length(bounds.least + Vec3{1, 1, 1}) + length(bounds.most - Vec3{1, 1, 1}) == 0);
  }
}

TEST_CASE("a skinned mesh goes where its joints and their weights take it") {
  Triangle model;
  Json& gltf = model.gltf;
  gltf["scenes"][0]["nodes"].push_back(1);
  gltf["nodes"].push_back({{"translation", {0, 4, 0}}, {"children", {2}}});
  gltf["nodes"].push_back({{"scale", {2, 2, 2}}});
  gltf["nodes"][0]["skin"] = 0;
  const std::size_t inverses = add_floats(gltf, {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1,
                                                 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 3, 1},
                                          16);
  gltf["skins"].push_back({{"joints", {1, 2}}, {"inverseBindMatrices", inverses}});
  const std::size_t joints = add_floats(gltf, {0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0}, 4);
  const std::size_t weights = add_floats(gltf, {1, 0, 0, 0, 1, 0, 0, 0, 0.5, 0.5, 0, 0}, 4);
  model.primitive()["attributes"].update({{"JOINTS_0", joints}, {"WEIGHTS_0", weights}});
  model.check_vertex(0, {1, 4, 0});
  model.check_vertex(1, {0, 6, 6});
  model.check_vertex(2, {0, 4, 4.5});
}

TEST_CASE("morph targets have their default weights, and each GPU instance is placed") {
  Triangle model;
  const std::size_t moves = add_floats(model.gltf, {0, 2, 0, 0, 0, 0, 0, 0, 0}, 3);
  model.primitive()["targets"].push_back({{"POSITION", moves}});
  model.check_vertex(0, {11, 0, 0});
  model.gltf["meshes"][0]["weights"] = {0.5};
  model.check_vertex(0, {11, 1, 0});
  const std::size_t shifts = add_floats(model.gltf, {0, 0, 0, 0, 0, 5}, 3);
  const std::size_t turns = add_floats(model.gltf, {0, 0, 0, 1, 0, 0, 1, 0}, 4);
  model.gltf["nodes"][0]["extensions"]["EXT_mesh_gpu_instancing"]["attributes"] = {
      {"TRANSLATION", shifts}, {"ROTATION", turns}};
  CHECK(model.mesh().triangles.size() == 2);
  model.check_vertex(3, {9, -1, 5});
}

TEST_CASE("a mesh with an accessor of too many zeros is refused with the cause") {
  Triangle model;
  model.gltf["accessors"][0].erase("bufferView");
  model.gltf["accessors"][0]["count"] = 1 << 30;
  CHECK_THAT(error_of([&] { return model.mesh(); }), says("over the limit"));
}

}  // namespace
}  // namespace pbrbake::test
