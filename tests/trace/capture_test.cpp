#include "support/examples.h"
#include "trace/level.h"

namespace pbrbake::test {
namespace {

TEST_CASE("a capture shows the sky, and a lamp where it stands") {
  TracedLevel level;
  level.add(box_mesh({4, 2, -3}, {0.5, 0.5, 0.5}), matte({}, {1, 0, 0}));
  const Image sky = paint(Shape::cube, 32, [](Vec3 d) { return Vec3{0, 2 + d.x, 2 + d.y * d.z}; });
  level.cube("sky", sky);
  TracedLevel::run_job(CaptureJob{level.file(),
                                  level / "a.dds",
                                  Position{1, 1, 1},
                                  {},
                                  32,
                                  {.sky = level / "sky.dds", .samples = 4}});
  const Image cube = load_texture({level / "a.dds"}).texture.levels[0];
  const auto seen = [](const Image& image, Vec3 direction) {
    const auto [x, y] = texel_at(Shape::cube, image, direction);
    return rgb_at(image, x, y);
  };
  CHECK(length(seen(cube, {3, 1, -4}) - Vec3{1, 0, 0}) == 0);
  for (const Vec3 other : {Vec3{-3, 1, -4}, {3, -1, -4}, {3, 1, 4}, {0.1, 1, 0.3}})
    CHECK(length(seen(cube, other) - seen(sky, other)) < 0.01);
}

TEST_CASE("a pane of an OBJ file lets one minus its d through") {
  const TracedLevel level;
  level.cube("sky", paint(Shape::cube, 4, [](Vec3) { return Vec3{1, 1, 1}; }));
  level.write("a.obj",
              "mtllib a.mtl\nusemtl pane\nv -9 1 -9\nv 9 1 -9\nv 9 1 9\nv -9 1 9\nf 1 2 3 4\n");
  for (const double dissolve : {0.25, 0.8, 0.95}) {
    level.write("a.mtl", fmt::format("newmtl pane\nKd 0 0 0\nd {}\n", dissolve));
    TracedLevel::run_job(CaptureJob{level / "a.obj",
                                    level / "a.dds",
                                    Position{0, 0, 0},
                                    {},
                                    1,
                                    {.sky = level / "sky.dds", .samples = 8192}});
    const Image cube = load_texture({level / "a.dds"}).texture.levels[0];
    CHECK_THAT(rgb_at(cube, 0, 2).x, near(1 - dissolve, 0.02));
  }
}

TEST_CASE("capture fits boxes to a turned room, and warns of a probe inside a wall") {
  TracedLevel level;
  level.add(inside_out(box_mesh({0, 1.5, 0}, {2, 1.5, 4})), matte({}, {1, 1, 1}));
  level.gltf["nodes"][0]["rotation"] = {0, std::sin(pi / 18), 0, std::cos(pi / 18)};
  level.add(box_mesh({0, 0.5, 1}, {0.3, 0.5, 0.3}));
  const std::string influence = "shape = 'sphere', inner = 1, outer = 5";
  level.write("level.toml", probe_text("hall", {0.5, 1.7, -1}, influence) +
                                probe_text("../pillar", {0, 0.5, 1}, influence));
  const auto probes = TracedLevel::run_job(CaptureJob{.model = level.file(),
                                                      .output = level / "{probe}.dds",
                                                      .scene = level / "level.toml",
                                                      .size = 4,
                                                      .fitted_scene = level / "fitted.toml"},
                                           level.listener.context());
  REQUIRE(probes.size() == 2);
  CHECK((!probes[0].inside_wall && probes[1].inside_wall));
  CHECK_THAT(level.listener.warnings, says("'../pillar' at 0, 0.5, 1 is inside a wall"));
  CHECK((exists(level / "hall.dds") && exists(level / "___pillar.dds")));
  const ParallaxBox box = probes[0].parallax.value_or(ParallaxBox{});
  CHECK(length(to_vec3(box.position) - Vec3{0, 1.5, 0}) < 0.01);
  CHECK(length(to_vec3(box.half_size) - Vec3{2, 1.5, 4}) < 0.01);
  CHECK_THAT(box.yaw_degrees, near(20, 0.1));
  CHECK_THAT(level.read("fitted.toml"), says("half_size"));
}

TEST_CASE("capture warns of a probe on a surface or in the dark, and fills in each {probe}") {
  TracedLevel level;
  level.add(square_floor(1), matte({}, {1, 1, 1}));
  const std::string influence = "shape = 'sphere', inner = 1, outer = 5";
  level.write("level.toml", probe_text("on", {0, 0, 0}, influence) +
                                probe_text("under", {0, -1, 0}, influence) +
                                probe_text("over", {0, 0.01, 0}, influence));
  CaptureJob job{.model = level.file(),
                 .output = level / "{probe}/{probe}.dds",
                 .scene = level / "level.toml",
                 .size = 4};
  TracedLevel::run_job(job, level.listener.context());
  CHECK_THAT(level.listener.warnings, says("'on' at 0, 0, 0 is on a surface") &&
                                          says("'under' at 0, -1, 0 sees no light") &&
                                          !says("'over'"));
  CHECK(exists(level / "over/over.dds"));
  job.scene.reset();
  job.at = Position{0, 1, 0};
  CHECK_THAT(error_of([&] { return TracedLevel::run_job(job); }), says("needs a --scene"));
}

TEST_CASE("a volume's points in a wall carry no light into a sealed room") {
  TracedLevel level;
  level.add(inside_out(box_mesh({}, {1.8, 1.8, 1.8})));
  level.add(box_mesh({}, {2.2, 2.2, 2.2}));
  level.write("level.toml", probe_text("a", {}, "shape = 'box', inner = 1, outer = 3"));
  const auto [saved, result] = TracedLevel::run_job(IrradianceJob{.inputs = {level / "level.toml"},
                                                                  .output = level / "a.ktx2",
                                                                  .spacing = 1,
                                                                  .model = level.file(),
                                                                  .trace = level.even_sky(1, 64)});
  // The row through the middle runs from x = -3 to 3.
  const Image& slices = std::get<Volume>(result).slices;
  REQUIRE(slices.width() == 7);
  CHECK(*slices.texel(0, 3 * 7 + 3) > 0.5F);
  for (int x = 1; x < 6; ++x) CHECK(*slices.texel(x, 3 * 7 + 3) == 0);
}

TEST_CASE("denoising a capture takes its noise away, and leaves the edges of what it sees") {
  TracedLevel level;
  level.add(inside_out(box_mesh({}, {2, 1, 3})), matte({0.7, 0.7, 0.7}));
  level.add(box_mesh({1, -0.5, 1}, {0.3, 0.5, 0.3}), matte({0.1, 0.6, 0.1}));
  level.add(rectangle({0, 0.9, -2}, {0.3, 0, 0}, {0, 0, 0.3}), matte({}, {1, 1, 1}));
  const auto capture = [&](int samples, bool denoise) {
    const CaptureJob job{.model = level.file(),
                         .at = Position{},
                         .size = 32,
                         .trace = {.samples = samples},
                         .denoise = denoise};
    return TracedLevel::run_job(job).at(0).cube.levels.at(0);
  };
  const Image exact = capture(512, false);
  const auto error_of_cube = [&](const Image& cube) {
    double sum = 0;
    for (std::size_t i = 0; i < cube.values().size(); ++i)
      sum += std::pow(cube.values()[i] / exact.values()[i] - 1, 2);
    return std::sqrt(sum);
  };
  CHECK(error_of_cube(capture(16, true)) < 0.6 * error_of_cube(capture(16, false)));
}

TEST_CASE("capture traces only the probes that have changed") {
  const Examples examples;
  const std::string influence = "shape = 'sphere', inner = 1, outer = 5";
  const std::string flags = GENERATE(
      "-o '{probe}.dds'", "--preset bevy -o '{probe}.ktx2' --extract-lights 1", "-o '{probe}.env'");
  const auto kept_after = [&](double x, const std::string& more) {
    examples.write("two.toml",
                   probe_text("a", {0, 1, 0}, influence) + probe_text("b", {x, 2, 0}, influence));
    const auto json = nlohmann::json::parse(examples.must(
        "pbrbake capture yard.obj --scene two.toml --sky sky.hdr --size 8 --json " + flags + more));
    return std::array<bool, 2>{json["probes"][0]["kept"], json["probes"][1]["kept"]};
  };
  CHECK(kept_after(0, "") == std::array{false, false});
  CHECK(kept_after(0.5, "") == std::array{true, false});
  CHECK(kept_after(0.5, " --samples 3") == std::array{false, false});
  examples.must("echo 'v 0 0 0' >> yard.obj");
  CHECK(kept_after(0.5, " --samples 3") == std::array{false, false});
}

TEST_CASE("Bevy's volume has the light on the six sides of a cube, where its shader reads them") {
  TracedLevel level;
  level.add(square_floor(0.001));
  level.cube("sky", paint(Shape::cube, 32, [](Vec3 d) { return Vec3{2, 2, 2} + d * 1.5; }));
  level.write("level.toml", probe_text("a", {0, 9, 0}, "shape = 'box', inner = 0.5, outer = 1"));
  level.must("pbrbake irradiance level.toml --model " + level.file().filename().string() +
             " --sky sky.dds --spacing 2 --preset bevy -o a.ktx2");
  const Texture volume = load_texture({level / "a.ktx2"}, {.whole_stack = true}).texture;
  REQUIRE((volume.depth == 6 && volume.levels[0].height() == 6 * 4));
  for (int axis = 0; axis < 3; ++axis) {
    CHECK_THAT(volume.levels[0].texel(0, 8 * axis)[axis], near(3, 0.03));
    CHECK_THAT(volume.levels[0].texel(0, 8 * axis + 2)[axis], near(1, 0.03));
  }
  CHECK(nlohmann::json::parse(level.read("a_grid.json"))["centre"] == nlohmann::json{0, 9, 0});
}

TEST_CASE("traced files do not depend on the number of threads") {
  const Examples examples;
  examples.must(R"(for n in 1 3; do mkdir $n && flags="--sky sky.hdr --samples 8 --threads $n" &&
    pbrbake lightmap yard.obj --size 64 -o $n/a.glb $flags &&
    pbrbake capture yard.obj --at 0,1,0 --size 16 -o $n/a.dds $flags &&
    pbrbake irradiance yard.obj -o $n/a.ktx2 $flags || exit; done)");
  CHECK(examples.run("diff -r 1 3").status == 0);
}

TEST_CASE("the manifest of docs/level-engines.md rebuilds only what a change touches") {
  const Examples examples;
  examples.must(R"sh(pbrbake lightmap yard.obj --occlusion --size 32 -o level.glb &&
    sed -n '/^```toml/,/^```$/p' "$SOURCE/docs/level-engines.md" | grep -v '^```' |
      sed -E '/^(size|samples) = /d; s/^run = "(capture|lightmap|prefilter)"/&\nsize = 16/
        s/^run = "(capture|lightmap|irradiance)"/&\nsamples = 16/; s/^model = .*/&\nspacing = 4/' > bake.toml && pbrbake build bake.toml)sh");
  const auto written_after = [&](const std::string& change) {
    return examples.must("find baked -type f -exec touch -d 2001-01-01 {} + && " + change +
                         " && pbrbake build bake.toml >&2 && cd baked && "
                         "find * -type f -newermt 2002-01-01 | LC_ALL=C sort | xargs");
  };
  CHECK(written_after("true") == "\n");
  CHECK(written_after("sed -i 's/0.0, 1.7/0.5, 1.7/' level.toml") ==
        "probes/hall.ktx2 volume.ktx2 volume_grid.json\n");
  CHECK_THAT(written_after("sample-sky sky.hdr 256"), says("level_lightmap.ktx2"));
}

}  // namespace
}  // namespace pbrbake::test
