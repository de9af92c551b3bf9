#include "trace/level.h"
#include "trace/smooth_edges.h"

namespace pbrbake::test {
namespace {

TEST_CASE("no light leaks under a wall, however it crosses the texels") {
  const std::string kind = GENERATE("thick", "thin", "thin, facing out");
  CAPTURE(kind);
  const std::vector<std::array<float, 2>> outline = {
      {-1.9F, -1}, {1.3F, -1.7F}, {1.8F, 1.2F}, {-1, 2}};
  TracedLevel level;
  level.add(square_floor(4));
  nlohmann::json wall = matte({0.5, 0.5, 0.5});
  wall["doubleSided"] = kind != "thick";
  if (kind != "thin") level.add(prism(outline, -0.5, 2), wall);
  if (kind != "thin, facing out") {
    Mesh inner = inside_out(prism(outline, -0.4F, 1.9F));
    for (auto& [x, y, z] : inner.vertices) std::tie(x, z) = std::pair(0.98F * x, 0.98F * z);
    level.add(inner, wall);
  }
  level.bake({.size = 64}, level.even_sky(100));
  CHECK(level.light_at({3.5, 0, 3.5}) > 80);
  // The last kind may be a crate, which must get no dark line round it.
  const double share = kind == "thin, facing out" ? 1 - 1.8 / level.map.texels_per_unit : 0.975;
  double brightest = 0;
  for (std::size_t i = 0; i < 400; ++i) {
    const auto [x0, z0] = outline[i % 4];
    const auto [x1, z1] = outline[(i + 1) % 4];
    // The very tip of a corner may hold no texel's middle.
    const double t = 0.03 + 0.94 * static_cast<double>(i) / 400;
    const Vec3 inside = Vec3{std::lerp(x0, x1, t), 0, std::lerp(z0, z1, t)} * share;
    brightest = worse(brightest, level.light_at(inside));
  }
  // A thousandth of the light outside.
  CHECK(brightest < 0.1);
}

TEST_CASE("the two sides of a seam have the same light") {
  TracedLevel level;
  const Mesh torus = torus_mesh(2, 0.8, 40, 20);
  std::vector<float> normals;
  for (std::size_t i = 0; i < torus.triangles.size(); ++i) {
    for (const Vec3 at : corners_of(torus, i)) {
      for (const double value : to_array(normalized(at - normalized(Vec3{at.x, 0, at.z}) * 2)))
        normals.push_back(static_cast<float>(value));
    }
  }
  const std::size_t accessor = add_floats(level.gltf, normals, 3);
  level.add(torus)["attributes"]["NORMAL"] = accessor;
  level.cube("sky", paint(Shape::cube, 16, [](Vec3 d) { return Vec3{1, 1, 1} * (1 + d.x); }));
  level.bake({.size = 96}, {.sky = level / "sky.dds", .samples = 16});
  CHECK(level.map.charts > 4);
  // By the middle of each edge.
  std::map<std::array<double, 3>, std::vector<double>> lights;
  for (std::size_t i = 0; i < level.lit.mesh.triangles.size(); ++i) {
    const auto [a, b, c] = corners_of(level.lit.mesh, i);
    lights[to_array(a + b)].push_back(level.read_at(level.map.light, i, 0.5, 0).x);
    lights[to_array(a + c)].push_back(level.read_at(level.map.light, i, 0, 0.5).x);
    lights[to_array(b + c)].push_back(level.read_at(level.map.light, i, 0.5, 0.5).x);
  }
  CHECK(lights.size() == 3 * 40 * 20);
  REQUIRE(!lights.empty());
  CHECK(lights.begin()->second[0] > 0.1);
  double worst = 0;
  for (const auto& [edge, sides] : lights) worst = worse(worst, std::abs(sides[0] - sides.at(1)));
  CHECK(worst < 0.03);
}

TEST_CASE("denoising takes noise away and leaves the edge of a shadow") {
  TracedLevel level;
  level.add(square_floor(2), matte({}));
  level.add(rectangle({-1, 1, 0}, {1, 0, 0}, {0, 0, 2}), matte({}));
  level.add_lamp({{"type", "directional"}, {"intensity", pi}});
  const auto error_of_floor = [&](bool denoise) {
    level.bake({.size = 96, .denoise = denoise}, level.even_sky(1, 16));
    const double texel = 1 / level.map.texels_per_unit;
    const auto error_at = [&](double x, double z) {
      return level.light_at({x, 0, z}) - (x > 0 ? 2 : 1) +
             form_factor(-2 - x, -x, -2 - z, 2 - z, 1);
    };
    double sum = 0;
    for (int i = 0; i < 50; ++i) {
      for (const double x : {-1.0, -1.6 * texel, 1.6 * texel, 1.0})
        sum += std::pow(error_at(x, i / 16.0 - 1.5), 2);
    }
    return std::sqrt(sum / 200);
  };
  CHECK(error_of_floor(true) < error_of_floor(false) / 2);
}

TEST_CASE("denoising keeps an edge between two colours of one luminance") {
  TracedLevel level;
  level.add(square_floor(2), matte({}));
  for (const double x : {-1.0, 1.0}) {
    level.add_lamp({{"type", "spot"},
                    {"spot", {{"innerConeAngle", 0.78}}},
                    {"intensity", 1},
                    {"color", {x < 0 ? 1 : 0, x < 0 ? 0 : 0.2126 / 0.7152, 0}}},
                   {x, 1, 0});
  }
  level.bake({.size = 64});
  // Inverse square and cosine, just within the red lamp's cone.
  const Vec3 light = level.read_at(level.map.light, {-0.15, 0, 0});
  CHECK_THAT(light.x, near_ratio(std::pow(1 + 0.85 * 0.85, -1.5) / pi, 0.1));
  CHECK(light.y < 0.01 * light.x);
}

TEST_CASE("a thing far away does not lift rays over what is near") {
  TracedLevel level;
  level.add(square_floor(2), matte({}));
  level.add(rectangle({0, 0.1, 0}, {1, 0, 0}, {0, 0, 1}), matte({}));
  level.add(rectangle({50000, 0, 0}, {0, 0, 1}, {1, 0, 0}));
  level.bake({.size = 64}, level.even_sky(1, 256));
  CHECK_THAT(level.light_at({0, 0, 0}), near(1 - form_factor(-1, 1, -1, 1, 0.1), 0.01));
}

TEST_CASE("UV islands have one density, and each instance has its own") {
  TracedLevel level;
  level.add(box_mesh({}, {1, 0.5, 0.25}));
  level.add_node({{"mesh", 0}, {"translation", {0, 9, 0}}, {"scale", {-2, 2, 2}}, {"name", "b"}});
  level.add_lamp({{"type", "directional"}, {"intensity", pi}});
  level.bake({.size = 256, .content = LightContent::all}, {.samples = 1});
  CHECK(level.map.charts == 12);
  for (std::size_t i = 0; i < 24; ++i) {
    const auto uv = [&](int corner) {
      const auto [u, v] =
          level.lit.vertex_attributes[level.lit.mesh.triangles.at(i)[corner]].uvs[1];
      return Vec3{u, v, 0} * 256;
    };
    const double texels = length(cross(uv(1) - uv(0), uv(2) - uv(0))) / 2;
    CHECK_THAT(std::sqrt(texels / area_of(level.lit.mesh, i)),
               near_ratio(level.map.texels_per_unit, 0.1));
  }
  CHECK_THAT(level.light_at({0, 10, 0}), near(1, 1e-3));
  CHECK(level.light_at({0, 0.5, 0}) == 0);
}

TEST_CASE("the lit model keeps all else that it had") {
  TracedLevel level;
  const Mesh mesh = square_floor(1);
  std::vector<float> uvs;
  for (const auto& triangle : mesh.triangles) {
    for (const auto corner : triangle)
      uvs.insert(uvs.end(), {mesh.vertices[corner][0], mesh.vertices[corner][2]});
  }
  const std::size_t accessor = add_floats(level.gltf, uvs, 2);
  level.add(mesh).merge_patch({{"attributes", {{"TEXCOORD_0", accessor}, {"_OWN", accessor}}},
                               {"extras", {{"tag", "<floor>"}}}});
  level.gltf["extensions"]["ACME_unknown"] = {{"a", 1}};
  level.gltf["cameras"] = {{{"type", "perspective"}, {"perspective", {{"yfov", 1}, {"znear", 1}}}}};
  level.bake({.size = 16}, level.even_sky(1));
  const auto written = nlohmann::json::parse(level.read("lit.gltf"));
  for (const char* key : {"extensions", "cameras", "nodes", "scenes"})
    CHECK(written.at(key) == level.gltf[key]);
  nlohmann::json material = written.at("materials").at(0);
  CHECK(material["extensions"]["MOZ_lightmap"]["texCoord"] == 1);
  // The sky gives it 1.
  CHECK_THAT(material["extensions"]["MOZ_lightmap"]["intensity"].get<double>(), near(1, 1e-3));
  material.erase("extensions");
  CHECK(material == level.gltf["materials"][0]);
  const nlohmann::json& primitive = written["meshes"][0]["primitives"][0];
  CHECK(primitive["extras"]["tag"] == "<floor>");
  CHECK(primitive["attributes"].contains("_OWN"));
  for (std::size_t i = 0; i < level.lit.vertex_attributes.size(); ++i) {
    const auto [x, y, z] = level.lit.mesh.vertices[i];
    CHECK(level.lit.vertex_attributes[i].uvs[0] == std::array{x, z});
  }
}

TEST_CASE("a model's own second UVs are used unless they overlap") {
  TracedLevel level;
  const std::vector<float> uvs = {.1F, .1F, .4F, .1F, .4F, .4F, .1F, .1F, .4F, .4F, .1F, .4F};
  const std::size_t accessor = add_floats(level.gltf, uvs, 2);
  level.add(square_floor(1))["attributes"].update(
      {{"TEXCOORD_0", accessor}, {"TEXCOORD_1", accessor}});
  level.bake({.size = 32}, level.even_sky(1));
  CHECK(level.map.charts == 0);
  CHECK(level.lit.vertex_attributes[1].uvs[1] == std::array{.4F, .1F});
  CHECK(level.listener.warnings.empty());
  level.bake({.size = 32, .new_uvs = true}, level.even_sky(1));
  CHECK(level.map.charts == 1);

  level.add_node({{"mesh", 0}, {"translation", {5, 0, 0}}});
  level.bake({.size = 32}, level.even_sky(1));
  CHECK(level.map.charts == 2);
  CHECK_THAT(level.listener.warnings, says("overlap"));
}

TEST_CASE("a model's own islands are replaced if they are less than two texels apart") {
  const int gap = GENERATE(0, 1, 2);
  TracedLevel level;
  // Each chart is 8 texels square, so 10 by 10 are read for it.
  for (const int left : {4, 12 + gap}) {
    const float a = static_cast<float>(left) / 32;
    const float b = a + .25F;
    const std::size_t uvs =
        add_floats(level.gltf, {a, .25F, b, .25F, b, .5F, a, .25F, b, .5F, a, .5F}, 2);
    level.add(rectangle({3.0 * left, 0, 0}, {0, 0, 1}, {1, 0, 0}))["attributes"].update(
        {{"TEXCOORD_0", uvs}, {"TEXCOORD_1", uvs}});
  }
  level.bake({.size = 32}, level.even_sky(1));
  CHECK(level.map.charts == (gap == 2 ? 0 : 2));
  if (gap == 2) {
    CHECK(level.listener.warnings.empty());
  } else {
    CHECK_THAT(level.listener.warnings,
               says(fmt::format("in {:.1f} % of the texels", 100.0 * (2 - gap) / (18 + gap))));
  }
}

TEST_CASE("a large mesh with sound UVs does not hide a small one without") {
  const bool overlaps = GENERATE(false, true);
  TracedLevel level;
  const auto add = [&](const Mesh& mesh, float side) {
    const std::size_t uvs =
        add_floats(level.gltf, {0, 0, side, 0, side, side, 0, 0, side, side, 0, side}, 2);
    level.add(mesh)["attributes"].update({{"TEXCOORD_0", uvs}, {"TEXCOORD_1", uvs}});
  };
  add(square_floor(100), 1);
  add(rectangle({0, 1, 0}, {0, 0, 1}, {1, 0, 0}), overlaps ? 0.02F : 0);
  level.bake({.size = 32}, level.even_sky(1));
  CHECK(level.map.charts >= 2);
  CHECK_THAT(level.listener.warnings,
             says(overlaps ? "overlap on 100 %" : "100 % of a mesh has none"));
}

TEST_CASE("lightmap names what is wrong with a level") {
  TracedLevel level;
  level.add(square_floor(1));
  const auto bake_error = [&](const TraceOptions& trace) {
    return error_of([&] { level.bake({.size = 16}, trace); });
  };
  CHECK_THAT(bake_error({}), says("has no light"));
  CHECK_THAT(bake_error(level.even_sky(0)), says("a sky that is not black"));
  CHECK_FALSE(exists(level / "lit.gltf"));

  level.add(rectangle({}, {1, 0, 0}, {2, 0, 0}));
  CHECK(bake_error(level.even_sky(1)).empty());
  CHECK_THAT(level.listener.warnings, says("2 degenerate triangles"));

  level.gltf["images"] = {{{"uri", "gone.png"}}};
  level.gltf["textures"] = {{{"source", 0}}};
  level.gltf["materials"][0]["pbrMetallicRoughness"]["baseColorTexture"]["index"] = 0;
  CHECK_THAT(bake_error(level.even_sky(1)), says("gone.png"));
}

TEST_CASE("an OBJ file's colours and emission come from its materials") {
  const Stage stage;
  stage.write("room.mtl", "newmtl glow\nKd 0.5 0.5 0.5\nKe 2 0 1\n");
  stage.write("room.obj",
              "mtllib room.mtl\nusemtl glow\n" + obj_text(inside_out(box_mesh({}, {1, 1, 1}))));
  // The second bake reads the glTF that the first one wrote.
  for (const auto& [from, to] : {std::pair("room.obj", "a.glb"), {"a.glb", "b.glb"}}) {
    const auto [saved, map] = run(LightmapJob{stage / from, stage / to, {.size = 32}});
    CHECK(length(rgb_at(map.light, 6, 6) - Vec3{4, 0, 2}) < 0.1);
  }
  stage.write("pasted.obj", "usemtl\xC2\xA0glow");
  CHECK_THAT(error_of([&] { return load_model(stage / "pasted.obj", {}); }),
             says("line 1: it has a no-break space"));
}

}  // namespace
}  // namespace pbrbake::test
