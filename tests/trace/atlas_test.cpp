// What gets texels, and how many.

#include "trace/level.h"
#include "trace/smooth_edges.h"

namespace pbrbake::test {
namespace {

nlohmann::json two_sided(nlohmann::json material) {
  material["doubleSided"] = true;
  return material;
}

double density_of(const TracedLevel& level, std::size_t triangle) {
  std::array<Vec3, 3> corners;
  for (int i = 0; i < 3; ++i) {
    const auto [u, v] = level.lit.uv(level.lit.mesh.triangles.at(triangle)[i], 1);
    corners.at(i) = Vec3{u, v, 0} * level.map.light.width();
  }
  return std::sqrt(area_of(corners) / area_of(level.lit.mesh, triangle));
}

TEST_CASE("a thin wall that is seen from both sides has the light of each") {
  TracedLevel level;
  level.add(square_floor(3), two_sided(matte({})));
  level.add(rectangle({0, 1, 0}, {1, 0, 0}, {0, 1, 0}), two_sided(matte({})));
  level.add_lamp({{"type", "point"}, {"intensity", pi}}, {0, 1, 1});
  level.add_lamp({{"type", "point"}, {"intensity", pi}}, {0, 1, -2});
  level.bake({.size = 128});
  CHECK_THAT(level.read_at(level.map.light, {0, 1, 0}, {0, 0, 1}).x, near_ratio(1, 0.01));
  CHECK_THAT(level.read_at(level.map.light, {0, 1, 0}, {0, 0, -1}).x, near_ratio(0.25, 0.01));
  // Nobody stands under the floor.
  CHECK(level.map.charts == 3);
  CHECK((level.lit.parts.at(0).double_sided != level.lit.parts.at(1).double_sided));
}

TEST_CASE("the floor beside a box has no dark line, however thin the gap under the box") {
  const double gap = GENERATE(0.0002, 0.005, 0.02, 0.04);
  const bool double_sided = GENERATE(false, true);
  CAPTURE(gap, double_sided);
  TracedLevel level;
  level.add(square_floor(3), matte({}));
  level.add(box_mesh({0, 0.5 + gap, 0}, {0.5, 0.5, 0.5}),
            double_sided ? two_sided(matte({})) : matte({}));
  level.bake({.size = 64}, level.even_sky(1, 64));
  // At its foot, a black wall hides half the sky.
  for (const double side : {-1.0, 1.0}) {
    CHECK(level.light_at({0.505 * side, 0, 0}) > 0.47);
    CHECK(level.light_at({0, 0, 0.505 * side}) > 0.47);
  }
}

TEST_CASE("a wall that runs on under an open terrain has no dark foot") {
  TracedLevel level;
  level.add(square_floor(4), matte({}));
  level.add(rectangle({0, 0.13, 0}, {1, 0, 0}, {0, 1, 0}), matte({}));
  level.add_lamp({{"type", "point"}, {"intensity", 9 * pi}}, {0, 0.05, 3});
  level.bake({.size = 64});
  CHECK_THAT(level.light_at({0, 0.01, 0}), near(1, 0.02));
}

TEST_CASE(
    "lightmap_scale sets the density of a node and its children, and 0 still casts a shadow") {
  TracedLevel level;
  level.add(square_floor(2), matte({}));
  level.add(rectangle({9, 0, 0}, {0, 0, 1}, {1, 0, 0}));
  level.add(rectangle({0, 1, 0}, {0, 0, 1}, {1, 0, 0}));
  level.gltf["nodes"][1]["extras"]["lightmap_scale"] = 1.5;
  level.gltf["nodes"][2]["extras"]["lightmap_scale"] = 0;
  level.gltf["scenes"][0]["nodes"] = {0, 2};
  level.add_node({{"children", {1}}, {"extras", {{"lightmap_scale", 2}}}});
  level.add_lamp({{"type", "directional"}, {"intensity", pi}});
  level.bake({.size = 128});
  CHECK(level.map.charts == 2);
  for (const ModelPart& part : level.lit.parts) {
    CHECK_THAT(density_of(level, part.first_triangle),
               near(std::array{1, 3, 0}.at(part.mesh) * level.map.texels_per_unit, 0.01));
  }
  CHECK(level.light_at({0, 0, 0}) < 1e-3);
  CHECK_FALSE(level.lit.gltf->json()["materials"][2].contains("extensions"));
  level.gltf["nodes"][1]["extras"]["lightmap_scale"] = "two";
  CHECK_THAT(error_of([&] { level.bake({}); }), says("lightmap_scale of nodes[1]"));
}

TEST_CASE("a density takes as many pages as it needs, and a floor that is larger than one is cut") {
  TracedLevel level;
  level.add(square_floor(5), matte({}));
  level.add_lamp({{"type", "point"}, {"intensity", 4 * pi}}, {1, 2, 0});
  level.bake({.size = 64, .texels_per_unit = 12}, {.samples = 4});
  CHECK((level.map.pages >= 4 && level.map.pages <= 8));
  for (std::size_t i = 0; i < level.lit.mesh.triangles.size(); i += 7)
    CHECK_THAT(density_of(level, i), near_ratio(12, 0.01));
  for (int i = 0; i < 100; ++i) {
    const Vec3 at{0.097 * i - 4.8, 0, 4.5 * std::sin(i)};
    CHECK_THAT(level.light_at(at), near_ratio(8 / std::pow(length(at - Vec3{1, 2, 0}), 3), 0.03));
  }
  CHECK(exists(level / "lit_lightmap_4.exr"));
  level.write("once.gltf", level.read("lit.gltf"));
  level.bake_file(level / "once.gltf", {.size = 64, .texels_per_unit = 12}, {.samples = 1});
  CHECK(level.read("lit.gltf").size() < 2 * level.read("once.gltf").size());
  level.bake({.size = 64});
  CHECK_FALSE(exists(level / "lit_lightmap_2.exr"));
  CHECK_THAT(error_of([&] { level.bake({.size = 64, .texels_per_unit = 1e4}); }),
             says("more than 256 pages"));
}

TEST_CASE("many instances are stored once, are each lit, and share all but their UVs") {
  constexpr int count = 40;
  TracedLevel level;
  level.add(torus_mesh(2, 0.8, 60, 30), matte({}));
  for (int i = 1; i < count; ++i) {
    level.add_node({{"mesh", 0},
                    {"translation", {10 * i, 0, 0}},
                    {"rotation", {0, std::sin(i), 0, std::cos(i)}}});
  }
  level.add(rectangle({195, -2, 0}, {0, 0, 4}, {200, 0, 0}), matte({}));
  level.add_lamp({{"type", "directional"}, {"intensity", pi}});
  const Model model = load_model(level.file(), {});
  CHECK(std::ranges::max(model.parts, {}, [](const ModelPart& part) {
          return part.uses.size();
        }).uses.size() > count / 3);
  level.bake({.size = 1024}, {.samples = 1});
  for (int i = 0; i < count; i += 3) {
    CHECK(level.light_at({10.0 * i + 2, -2, 0}) < 0.1);
    CHECK(level.light_at({10.0 * i, -2, 0}) > 0.9);
  }
  std::map<std::string, std::set<int>> accessors;
  for (const auto& mesh : level.lit.gltf->json()["meshes"]) {
    for (const auto& [name, accessor] : mesh["primitives"][0]["attributes"].items())
      accessors[name].insert(accessor.get<int>());
  }
  CHECK(accessors["POSITION"].size() == 2);
  CHECK(accessors["TEXCOORD_1"].size() == count + 1);
}

TEST_CASE("each instance of a GPU-instanced node keeps the node's morph weights") {
  TracedLevel level;
  const std::size_t moves = add_floats(level.gltf, std::vector<float>(18, 1), 3);
  const std::size_t shifts = add_floats(level.gltf, {0, 0, 0, 5, 0, 0}, 3);
  level.add(square_floor(1))["targets"] = {{{"POSITION", moves}}};
  level.gltf["nodes"][0]["weights"] = {1};
  level.gltf["nodes"][0]["extensions"]["EXT_mesh_gpu_instancing"]["attributes"]["TRANSLATION"] =
      shifts;
  level.gltf["extensionsRequired"] = {"EXT_mesh_gpu_instancing"};
  level.bake({.size = 16}, level.even_sky(1));
  CHECK(bounds_of(level.lit).least == Vec3{0, 1, 0});
  CHECK(bounds_of(level.lit).most == Vec3{7, 1, 2});
  CHECK_THAT(level.read("lit.gltf"), !says("EXT_mesh_gpu_instancing"));
}

TEST_CASE("no texel is read for two islands, however they are packed") {
  TracedLevel level;
  for (int i = 0; i < 300; ++i) {
    const auto x = static_cast<float>(9 * i);
    const auto size = static_cast<float>(1 + i % 17) / 3;
    level.add({{{x, 0, 0}, {x + size * static_cast<float>(std::sin(i)), 0, size}, {x + 2, 0, 0}},
               {{0, 1, 2}}});
    level.add_lamp({{"type", "point"}, {"intensity", i % 2 * 1e4}, {"range", 5}}, {x, 1, 0});
  }
  level.bake({.size = GENERATE(100, 700)}, {.samples = 1});
  for (std::size_t i = 0; i < 300; ++i) {
    if (level.lit.parts[i].mesh % 2 == 1 || level.lit.parts[i].mesh % 17 > 8) continue;
    for (const auto& [u, v] : {std::pair(0.0, 0.0), {1, 0}, {0, 1}, {0.5, 0.5}, {0, 0.3}, {0.7, 0}})
      REQUIRE(level.read_at(level.map.light, i, u, v).x == 0);
  }
}

}  // namespace
}  // namespace pbrbake::test
