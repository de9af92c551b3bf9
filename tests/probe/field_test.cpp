#include <nlohmann/json.hpp>
#include "support/catch.h"
#include "support/rooms.h"
#include "support/volume_lookups.h"

namespace pbrbake::test {
namespace {

/// In voxels.
double worst_error(const Volume& field, const std::function<double(Vec3)>& exact) {
  const int rows = field.slices.height() / field.grid.slices;
  double worst = 0;
  for (int row = 0; row < field.slices.height(); ++row) {
    const int z = row / rows;
    for (int x = 0; x < field.slices.width(); ++x) {
      const Vec3 at = to_vec3(field.grid.origin) +
                      Vec3{1.0 * x, 1.0 * (row % rows), 1.0 * z} * field.grid.spacing;
      worst = worse(worst, std::abs(*field.slices.texel(x, row) - exact(at)));
    }
  }
  return worst / field.grid.spacing;
}

double to_box(Vec3 at, Vec3 half) {
  const Vec3 out = absolute(at) - half;
  return length(most_of(out, {})) + std::min(most_of(out), 0.0);
}

TEST_CASE("a field is within half a voxel of the closed form for a torus and for boxes") {
  const auto to_torus = [](Vec3 at) { return std::hypot(std::hypot(at.x, at.z) - 2, at.y) - 0.7; };
  const Mesh torus = torus_mesh(2, 0.7, 200, 80);
  CHECK(worst_error(distance_field(torus, {.size = 64, .margin = 12}), to_torus) < 0.25);
  CHECK(worst_error(distance_field(torus, {.size = 32, .is_signed = false}),
                    [&](Vec3 at) { return std::abs(to_torus(at)); }) < 0.25);
  CHECK(difference(distance_field(torus, {}, {.threads = 1}).slices,
                   distance_field(torus, {}, {.threads = 3}).slices) == 0);

  const Vec3 far = {1000, -200, 30};
  CHECK(worst_error(distance_field(box_mesh(far, {3, 1, 2}), {}),
                    [&](Vec3 at) { return to_box(at - far, {3, 1, 2}); }) < 0.25);
  const Mesh hollow = both(box_mesh({}, {3, 3, 3}), inside_out(box_mesh({}, {2, 2, 2})));
  CHECK(worst_error(distance_field(hollow, {}), [](Vec3 at) {
          return std::max(to_box(at, {3, 3, 3}), -to_box(at, {2, 2, 2}));
        }) < 0.25);
}

TEST_CASE("open meshes and rooms have no inside, but what stands in them has") {
  Mesh open = box_mesh({}, {2, 2, 2});
  std::erase_if(open.triangles, [&](const auto& triangle) {
    return std::ranges::any_of(triangle, [&](std::uint32_t i) { return open.vertices[i][1] > 0; });
  });
  const auto to_sheet = [](Vec3 at) { return to_box(at + Vec3{0, 2, 0}, {2, 0, 2}); };
  const auto to_crate = [](Vec3 at) { return to_box(at, {0.5, 0.5, 0.5}); };
  const Mesh crate = box_mesh({}, {0.5, 0.5, 0.5});
  CHECK(worst_error(distance_field(open, {}), to_sheet) < 0.25);
  CHECK(worst_error(distance_field(both(open, crate), {}),
                    [&](Vec3 at) { return std::min(to_sheet(at), to_crate(at)); }) < 0.25);
  CHECK(worst_error(distance_field(both(inside_out(box_mesh({}, {2, 2, 2})), crate), {}),
                    [&](Vec3 at) {
                      return std::min(std::abs(to_box(at, {2, 2, 2})), to_crate(at));
                    }) < 0.25);
}

TEST_CASE("a field's file keeps its values, their signs and their grid") {
  const Workspace here;
  here.write("box.obj", obj_text(box_mesh({5, 0, 0}, {3, 1, 2})));
  const Volume field = distance_field(load_mesh(here / "box.obj"), {.size = 16});
  for (const std::string name : {"a.dds", "a.ktx2"}) {
    for (const auto& [precision, bound] : {std::pair("half", 1e-3), {"full", 0.0}}) {
      here.must(
          fmt::format("pbrbake field box.obj -o {} --size 16 --precision {}", name, precision));
      const LoadedTexture loaded = load_texture({here / name});
      CHECK(difference(channels_of(loaded.texture.levels[0], 1), field.slices, 0.01) <= bound);
      const auto grid = nlohmann::json::parse(here.must("pbrbake info --json " + name))["grid"];
      CHECK(grid["size"] == nlohmann::json{16, 8, 12});
      CHECK(grid["spacing"] == 0.5);
      CHECK(grid["origin"] == nlohmann::json{1.25, -1.75, -2.75});
    }
  }
}

TEST_CASE("glTF nodes place their meshes, and OBJ's quads and relative indices are read") {
  const Workspace here;
  const std::array<float, 9> corners = {0, 0, 0, 1, 0, 0, 0, 1, 0};
  here.write("a.bin", {reinterpret_cast<const char*>(corners.data()), sizeof corners});
  here.write("a.gltf", R"({"asset": {"version": "2.0"}, "scenes": [{"nodes": [0]}],
    "nodes": [{"translation": [0, 0, 5], "rotation": [0, 0.70710678, 0, 0.70710678], "children": [1]},
              {"scale": [-2, 3, 1], "mesh": 0}, {"mesh": 0}],
    "meshes": [{"primitives": [{"attributes": {"POSITION": 0}}]}],
    "accessors": [{"bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC3"}],
    "bufferViews": [{"buffer": 0, "byteLength": 36}], "buffers": [{"uri": "a.bin", "byteLength": 36}]})");
  const Mesh mesh = load_mesh(here / "a.gltf");
  CHECK(mesh.triangles == std::vector<std::array<std::uint32_t, 3>>{{0, 2, 1}});
  CHECK(length(to_vec3(mesh.vertices[1]) - Vec3{0, 0, 7}) < 1e-5);
  CHECK(length(to_vec3(mesh.vertices[2]) - Vec3{0, 3, 5}) < 1e-5);
  CHECK(mesh.files.back() == here / "a.bin");

  here.write("b.OBJ",
             "\xEF\xBB\xBFv 0 0 0\r\nv 1 0 0\r\nv 1 1 0\r\nv 0 1 0\r\nmtllib none.mtl\r\nvn 0 0 "
             "1\r\nf -4//1 -3//1 -2//1 -1//1");
  CHECK(load_mesh(here / "b.OBJ").triangles.size() == 2);
  for (const auto& [text, cause] :
       {std::pair("v 0 0 0\n", "no triangles"),
        {"v 0 0 0\nv 1 0 0\nf 1 2 9\n", "line 3: a face has the vertex '9'"},
        {"v 0,5 0 0", "line 1: a vertex needs"}}) {
    here.write("c.obj", text);
    CHECK_THAT(error_of([&] { return load_mesh(here / "c.obj"); }), says("c.obj") && says(cause));
  }
}

TEST_CASE("a marched field shadows rays that hit, leaves those that pass, and is soft between") {
  const Volume field = distance_field(box_mesh({}, {1, 1, 1}), {.size = 64, .margin = 16});
  const auto open = [&](double x) { return field_shadow(field, {{x, 0, -5}, {0, 0, 1}, 0.1}, 10); };
  CHECK(open(0.9) == 0);
  CHECK(open(1.9) == 1);
  // The cone is 0.6 wide where it leaves the box.
  CHECK_THAT(open(1.33), near(0.5, 0.03));
  CHECK(field_shadow(field, {{0, 0, -5}, {0, 0, 1}, 0.1}, 3) == 1);
}

TEST_CASE("a concave OBJ face keeps its shape, from any corner and either way round") {
  const Workspace here;
  for (int start = 0; start < 16; ++start) {
    std::string text =
        "v 0 0 0\nv 3 0 0\nv 3 0 3\nv 2 0 3\nv 2 0 1\nv 1 0 1\nv 1 0 3\nv 0 0 3\nf \\\n";
    for (int i = 0; i < 8; ++i)
      text += fmt::format(" {}", 1 + (start < 8 ? start + i : start - i) % 8);
    here.write("u.obj", text + " # a U");
    const Mesh mesh = load_mesh(here / "u.obj");
    double area = 0;
    for (const auto [a, b, c] : mesh.triangles) {
      area += length(cross(to_vec3(mesh.vertices[b]) - to_vec3(mesh.vertices[a]),
                           to_vec3(mesh.vertices[c]) - to_vec3(mesh.vertices[a]))) /
              2;
    }
    CHECK(area == 7);
  }
}

TEST_CASE("a box keeps its inside in a room's corner, and on a floor with the same corners") {
  const Mesh box = box_mesh({1, 1, 1}, {1, 1, 1});
  Mesh floor = box;
  floor.triangles = {{0, 2, 4}, {0, 4, 6}};
  for (const Mesh& other : {inside_out(box_mesh({2, 2, 2}, {2, 2, 2})), floor})
    CHECK(volume_at(distance_field(both(other, box), {.size = 16}), {1, 1, 1})[0] < -0.7);
}

}  // namespace
}  // namespace pbrbake::test
