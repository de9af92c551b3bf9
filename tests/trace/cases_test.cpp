// The small levels of tests/cases/levels.

#include "trace/level.h"

namespace pbrbake::test {
namespace {

struct LevelCase : TracedLevel {
  LevelCase() { copy_from_project("tests/cases/levels"); }

  [[nodiscard]] TraceOptions with_sky(bool white) const {
    return white ? TraceOptions{.sky = *this / "white.hdr"} : TraceOptions();
  }
  /// From the origin, in the middle of a face.
  [[nodiscard]] Vec3 seen(const std::string& name, bool white, Vec3 direction) const {
    CaptureJob job{*this / name, {}, Position{}, {}, 9, with_sky(white)};
    job.trace.samples = 1024;
    const Image cube = run_job(job).at(0).cube.levels.at(0);
    const auto [x, y] = texel_at(Shape::cube, cube, direction);
    return rgb_at(cube, x, y);
  }
};

TEST_CASE("a lightmap has the light that a level's file means") {
  const auto [name, white, at, expected, tolerance] =
      GENERATE(table<std::string, bool, Vec3, Vec3, double>(
          {{"smooth-box.gltf", false, {0, 1, 0.6}, {0.656, 0.656, 0.656}, 0.02},
           {"smooth-box.gltf", false, {0, 1, 0.9}, {0.788, 0.788, 0.788}, 0.02},
           {"smooth-column.gltf", false, {0.8794, 1, 0.45}, {0.244, 0.244, 0.244}, 0.02},
           {"cabinet.gltf", true, {0.51, 0, 0}, {0.68, 0.68, 0.68}, 0.06},
           {"cabinet.gltf", true, {0, 0, -0.55}, {0.71, 0.71, 0.71}, 0.05},
           {"flipped_mat.gltf", true, {0, 0.02, 0}, {1, 1, 1}, 0.01},
           {"outward-room.gltf", false, {0, 0, 0}, {1, 1, 1}, 0.02},
           {"lamp-on-ceiling.gltf", false, {0, 0, 0}, {1, 1, 1}, 0.02},
           {"far-away.gltf", false, {8000, 0, 8000}, {0, 0, 0}, 0},
           {"glass.gltf", false, {-2, 0, 0}, {0.1, 0.1, 0.1}, 0.01},
           {"glass.gltf", false, {0, 0, 0}, {0, 0, 0}, 0.01},
           {"glass.gltf", false, {2, 0, 0}, {1, 0.1, 0.1}, 0.01},
           {"vertex-alpha.gltf", false, {0, 0, 0}, {0.75, 0.75, 0.75}, 0.01},
           {"hidden-node.gltf", false, {0, 0, 0}, {1, 1, 1}, 0.001},
           {"morph-normals.gltf", false, {0, 0, 0}, {1, 1, 1}, 0.001},
           {"ground_draco.glb", true, {0, 0, 0}, {1, 1, 1}, 0.01},
           {"ground_meshopt.glb", true, {0, 0, 0}, {1, 1, 1}, 0.01}}));
  CAPTURE(name, at.x, at.z);
  LevelCase level;
  level.bake_file(level / name, {.size = 64}, level.with_sky(white));
  const Vec3 light = level.read_at(level.map.light, at);
  CAPTURE(light.x, light.y);
  CHECK(most_of(absolute(light - expected)) <= tolerance);
}

TEST_CASE("a capture shows what a level's file means, and so does one of its lit model") {
  const auto [name, white, up, expected] = GENERATE(table<std::string, bool, double, Vec3>(
      {{"back-to-back.gltf", false, -1, {0.5, 0.5, 0.5}},
       {"back-to-back-other-order.gltf", false, -1, {0.5, 0.5, 0.5}},
       {"transmission-metal.gltf", true, 1, {0, 0, 0}},
       {"glowing-glass.gltf", false, -1, {1, 0.5, 0.25}},
       {"unlit.gltf", true, -1, {0.2, 0.4, 0.8}},
       {"specular-gold.gltf", false, -1, {0.9, 0.6, 0.2}},
       {"texcoord1.gltf", false, 1, {1, 1, 1}},
       {"texcoord2.gltf", false, 1, {1, 1, 1}},
       {"dissolve.obj", true, -1, {0.2, 0.2, 0.2}},
       {"tr.obj", true, -1, {0.75, 0.75, 0.75}},
       {"tiled.obj", true, -1, {0.503, 0.503, 0.503}},
       {"painted.obj", true, -1, {0.604, 0.133, 0.033}},
       {"ke-map.obj", false, 1, {10, 10, 10}}}));
  CAPTURE(name);
  LevelCase level;
  const double tolerance = 0.005;
  const Vec3 light = level.seen(name, white, {0, up, 0});
  CAPTURE(light.x, light.y);
  CHECK(most_of(absolute(light - expected)) < tolerance);
  if (name == "unlit.gltf") return;
  level.bake_file(level / name, {.size = 16, .new_uvs = true}, level.with_sky(white));
  CHECK(most_of(absolute(level.seen("lit.gltf", white, {0, up, 0}) - expected)) < tolerance);
}

TEST_CASE("a survey far from the origin keeps its shape and its shade") {
  LevelCase level;
  level.bake_file(level / "survey.obj", {.size = 128, .content = LightContent::occlusion}, {});
  CHECK_THAT(level.light_at({512345, 300, 5412345}),
             near(1 - form_factor(-0.6, 0.6, -0.6, 0.6, 0.3), 0.01));
  CHECK_THAT(
      length(to_vec3(level.lit.mesh.vertices.at(4)) - to_vec3(level.lit.mesh.vertices.at(5))),
      near(1.2, 1e-5));
}

TEST_CASE("a baked lamp is not live in the lit model, and lights it again") {
  LevelCase level;
  level.bake_file(level / "lamp-kept.gltf", {.size = 16}, {});
  CHECK_THAT(level.read("lit.gltf"), !says("KHR_lights_punctual"));
  level.write("once.gltf", level.read("lit.gltf"));
  level.bake_file(level / "once.gltf", {.size = 16}, {});
  CHECK_THAT(level.light_at({}), near(1, 1e-3));
  level.bake_file(level / "once.gltf", {.size = 16, .content = LightContent::no_lamps}, {});
  CHECK_THAT(level.read("lit.gltf"), says("KHR_lights_punctual") && !says(baked_lamp_key));
  CHECK(level.lit.lamps.size() == 1);
}

TEST_CASE("a surface without a material reflects 0.8") {
  LevelCase level;
  level.bake_file(level / "room_no_material.gltf", {.size = 32}, {});
  const double plain = level.light_at({});
  level.gltf = nlohmann::json::parse(level.read("room_no_material.gltf"));
  level.gltf["meshes"][0]["primitives"][0]["material"] = level.gltf["materials"].size();
  level.gltf["materials"].push_back(matte({0.8, 0.8, 0.8}));
  level.bake({.size = 32}, {});
  CHECK_THAT(plain, near_ratio(level.light_at({}), 1e-3));
}

TEST_CASE("a ground of 2 km leaves a house its shadow") {
  LevelCase level;
  level.bake_file(level / "big_ground.gltf", {.size = 256, .content = LightContent::occlusion}, {});
  CHECK(level.map.texels_per_unit > 4);
  // A wall 6 wide and 3 high hides this share of the sky from a point that is `away` from it.
  for (const double away : {0.5, 2.0}) {
    const double slant = std::hypot(away, 3);
    CHECK_THAT(level.light_at({3 + away, 0, 0}),
               near(1 - (std::atan(3 / away) - away / slant * std::atan(3 / slant)) / pi, 0.02));
  }
  CHECK_THAT(level.light_at({-900, 0, 700}), near(1, 1e-3));
}

TEST_CASE("a ledge is not the ceiling of a street") {
  const LevelCase level;
  const auto box_of = [&](const char* name) {
    const CaptureJob job{level / name, {}, Position{0, 1.7, 0}, {}, 1, level.with_sky(true), true};
    return to_vec3(LevelCase::run_job(job).at(0).parallax.value_or(ParallaxBox{}).half_size);
  };
  CHECK_THAT(box_of("street.gltf").x, near(4, 0.01));
  CHECK(length(box_of("street_ledge.gltf") - box_of("street.gltf")) < 0.01);
}

TEST_CASE("a panorama lies in a level with its middle at +X, and +Z to the right of that") {
  const LevelCase level;
  // In a panorama's own axes, its middle is +Z and its right +X.
  const Image sky = paint(Shape::panorama, 64, [](Vec3 d) { return Vec3{1 + d.z, 1 + d.x, 1}; });
  save(level / "sky.exr", {Shape::panorama, {sky}});
  const CaptureJob job{level / "ground.gltf",     {}, Position{0, 1e4, 0}, {}, 9,
                       {.sky = level / "sky.exr"}};
  const Image cube = LevelCase::run_job(job).at(0).cube.levels.at(0);
  CHECK(length(rgb_at(cube, 4, 4) - Vec3{2, 1, 1}) < 0.03);
  CHECK(length(rgb_at(cube, 4, 4 * 9 + 4) - Vec3{1, 2, 1}) < 0.03);
}

TEST_CASE("a sky that is turned as the manual says has its sun where a level has it") {
  const LevelCase level;
  save(level / "sky.exr",
       {Shape::panorama,
        {paint(Shape::panorama, 64, [](Vec3 d) { return Vec3{2 + d.z, 2 + d.x, 2}; })}});
  const auto [preset, extension] = GENERATE(table<std::string, std::string>(
      {{"threejs", "ktx2"}, {"babylon", "env"}, {"playcanvas", "png"}, {"bevy", "ktx2"}}));
  level.must(fmt::format(
      R"sh(turn=$(grep '^| `{0}`' "$SOURCE/docs/level-engines.md" | cut -d '|' -f 6 | tr -d ' ') &&
    pbrbake capture ground.gltf --at 0,1e4,0 --sky sky.exr --size 16 --samples 1 -o raw.dds &&
    pbrbake prefilter raw.dds --preset {0} -o a.{1} && pbrbake prefilter sky.exr --preset {0} --rotate="$turn" -o b.{1})sh",
      preset, extension));
  const Image a = load_texture({level / ("a." + extension)}).texture.levels[0];
  const Image b = load_texture({level / ("b." + extension)}).texture.levels[0];
  double worst = 0;
  for (std::size_t i = 0; i < a.values().size(); ++i)
    worst = worse(worst, std::abs(a.values()[i] - b.values()[i]));
  CHECK(worst < 0.2);
}

TEST_CASE("each preset turns a capture for its engine, also after it was converted") {
  const LevelCase level;
  level.must(
      "pbrbake capture compass.gltf --at 0,0,0 --size 8 -o a.dds && pbrbake convert a.dds -o "
      "a.exr");
  const Image capture = load_texture({level / "a.dds"}).texture.levels[0];
  // Where the engine's shader looks for what lies along (1, 0, 0) and along (0, 0, 1).
  const auto [preset, x, z] =
      GENERATE(table<std::string, Vec3, Vec3>({{"threejs", {-1, 0, 0}, {0, 0, 1}},
                                               {"bevy", {1, 0, 0}, {0, 0, -1}},
                                               {"gltf", {0, 0, -1}, {1, 0, 0}},
                                               {"filament", {1, 0, 0}, {0, 0, 1}}}));
  CAPTURE(preset);
  const auto seen = [](const Image& cube, Vec3 direction) {
    const auto [column, row] = texel_at(Shape::cube, cube, direction + Vec3{0, 0.01, 0});
    return rgb_at(cube, column, row);
  };
  REQUIRE(length(seen(capture, {1, 0, 0}) - seen(capture, {-1, 0, 0})) > 0.5);
  for (const char* command : {"prefilter a.exr", "capture compass.gltf --at 0,0,0"}) {
    level.must(fmt::format("pbrbake {} --size 8 --preset {} -o b.ktx2", command, preset));
    const Image cube = load_texture({level / "b.ktx2"}).texture.levels[0];
    CHECK(length(seen(cube, x) - seen(capture, {1, 0, 0})) < 0.05);
    CHECK(length(seen(cube, z) - seen(capture, {0, 0, 1})) < 0.05);
  }
}

}  // namespace
}  // namespace pbrbake::test
