#include <nlohmann/json.hpp>
#include "probe/occlusion.h"
#include "support/catch.h"
#include "support/rooms.h"
#include "support/volume_lookups.h"

namespace pbrbake::test {
namespace {

TEST_CASE("a wrong scene is refused with its file, the line and the cause") {
  const Stage here;
  here.plain_cube("a", {1, 1, 1});
  here.write("empty.obj", "v 0 0 0\n");
  here.write("broken.dds", "DDS ");
  const std::string ball = "shape = 'sphere', inner = 1, outer = 2";
  const std::vector<std::tuple<std::string, int, std::string>> mistakes = {
      {probe_text("a", {}, ball) + "postion = 1", 8, "postion"},
      {probe_text("absent", {}, ball), 4, "no file absent.dds"},
      {probe_text("broken", {}, ball), 4, "broken.dds"},
      {probe_text("a", {}, "shape = 'sphere', inner = 3, outer = 2"), 6,
       "inner must be less than outer"},
      {probe_text("a", {}, "shape = 'box', inner = [1, 3, 1], outer = 2"), 6, "on each axis"},
      {probe_text("a", {}, "shape = 'cone'"), 6, "expected one of"},
      {probe_text("a", {}, "shape = 'sphere', inner = 1, outer = nan"), 6, "outer"},
      {probe_text("a", {}, ball, "shape = 'mesh', mesh = 'empty.obj'"), 7,
       "empty.obj: the mesh has no triangles"},
      {probe_text("a", {}, ball, "shape = 'sphere', radius = 1, position = [2, 0, 0]"), 7,
       "outside its parallax"},
      {probe_text("a", {}, ball) + probe_text("a", {}, ball), 8, "already a probe named 'a'"},
      {"[[capsule]]\nposition = [1, 2]\nhalf_size = 1", 3, "3 numbers"},
      {"[[ground]]\nposition = [0, 0, 0]", 2, "half_size"},
      {"[[probe]\n", 2, ""}};
  for (const auto& [text, line, cause] : mistakes) {
    here.write("level.toml", "version = 1\n" + text);
    const Outcome outcome = here.run("pbrbake probe mix level.toml --at 0,0,0 -o out.dds");
    CHECK(outcome.status == 2);
    CHECK_THAT(outcome.err, says(fmt::format("level.toml:{}:", line)) && says(cause));
  }
  here.write("level.toml", "version = 2");
  CHECK_THAT(here.run("pbrbake occlusion level.toml").err,
             says("level.toml:1:") && says("version"));
}

TEST_CASE("capsules dim a ground by the formula, and nothing outside their boxes") {
  const Stage here;
  const ProbeScene scene = here.scene(R"(
    [[ground]]
    position = [0, 0, 0]
    half_size = [4, 2]
    [[capsule]]
    name = "log"
    position = [1, 0.5, -0.5]
    half_size = [0.5, 0.5, 1.5]
    rotation = 90
    fade = 0.8)");
  const Image image = ground_occlusion(scene, "", 64).levels[0];
  REQUIRE(image.height() == 32);
  const OcclusionBox box = occlusion_boxes(scene).at(0);
  CHECK(box.half_size == Position{1, 1, 2});
  CHECK_THAT(box.axes[2][0], near(1, 1e-12));
  for (int row = 0; row < 32; ++row) {
    for (int column = 0; column < 64; ++column) {
      const Vec3 p = {(column + 0.5) / 8 - 5, -0.5, (row + 0.5) / 8 - 1.5};
      const double falloff =
          std::clamp(1 / length({std::max(std::abs(p.x) - 1, 0.0), p.y, p.z}) - 1, 0.0, 1.0);
      REQUIRE_THAT(*image.texel(column, row),
                   near(1 - 0.8 * std::min(0.95, falloff * 0.5 / length(p)), 1e-6));
      if (std::abs(p.x) > 2 || std::abs(p.z) > 1) REQUIRE(*image.texel(column, row) == 1);
    }
  }
  CHECK(here.must("pbrbake occlusion level.toml") == "log: position 1,0.5,-0.5, half size 1,1,2\n");
}

TEST_CASE("an irradiance volume holds the probes' diffuse light by their weights") {
  const Stage here;
  here.cube("a", paint(Shape::cube, 32, [](Vec3 d) { return Vec3{1 + d.y, 0, 0}; }));
  here.cube("b", paint(Shape::cube, 16, [](Vec3 d) { return Vec3{0, 3 - 3 * d.x, 0}; }));
  const std::string ball = "shape = 'sphere', inner = 1, outer = 3";
  here.scene(probe_text("a", {-2, 0, 0}, ball) + probe_text("b", {2, 0, 0}, ball));
  here.must("pbrbake irradiance level.toml -o a.ktx2 --spacing 1");
  const LoadedTexture loaded = load_texture({here / "a.ktx2"});
  const Volume volume{loaded.texture.levels[0], loaded.grid.value_or(VolumeGrid{})};
  CHECK(volume.grid.slices == 9 * 7);
  // A cosine lobe keeps two thirds of the linear part. The corner is out of reach, and nearest to
  // b.
  for (const auto& [at, b] : {std::pair(Vec3{-2, 0, 0}, 0.0), {{0, 1, 0}, 0.5}, {{5, 3, 3}, 1.0}}) {
    CHECK_THAT(volume_at(volume, at, 0, 9)[0], near(1 - b, 5e-3));
    CHECK_THAT(volume_at(volume, at, 1, 9)[0], near((1 - b) * 2 / 3, 5e-3));
    CHECK_THAT(volume_at(volume, at, 3, 9)[1], near(-2 * b, 1e-2));
  }
}

TEST_CASE("each of these commands is a job, which runs again when a file of its scene changes") {
  const Stage here;
  here.furnish();
  here.must("mv hall.dds shot.dds");
  std::string manifest = "version = 1\n";
  const std::vector<std::array<std::string, 3>> jobs = {
      {"probe weights", "weights.json", "inputs = 'level.toml'\nat = [0, 1, 0]"},
      {"probe mix", "mix.dds", "inputs = 'level.toml'\nat = [0, 1, 0]"},
      {"probe reproject", "moved.dds", "inputs = 'level.toml'\nat = [0, 1, 0]"},
      {"probe planar", "floor.dds",
       "inputs = 'level.toml'\ncamera = [0, 1, 0]\nlook-at = [0, 0, 2]\nsize = 8"},
      {"probe map", "map.png", "inputs = 'level.toml'\nmax-gaps = 0"},
      {"occlusion", "ao.png", "inputs = 'level.toml'"},
      {"irradiance", "volume.dds", "inputs = 'level.toml'"},
      {"field", "field.dds", "inputs = '*.obj'\nsize = 8"},
      {"rain depth", "cover.dds", "inputs = 'room.obj'\nsplashes = 'out/splashes.json'"},
      {"rain ripples", "ripples.png", "size = 16\nnormals = 'out/n.png'\nframes = 2"},
      {"rain streaks", "streaks.png", "size = 16"},
      {"rain cylinder", "rain.obj", ""},
      {"rain outline", "outline.json", "inputs = 'out/streaks.png'"},
      {"prefilter", "../hall.dds", "inputs = 'shot.dds'\nsize = 8"}};
  for (const auto& [run, output, keys] : jobs)
    manifest += fmt::format("[[job]]\nrun = '{}'\noutput = 'out/{}'\n{}\n", run, output, keys);
  here.write("bake.toml", manifest);
  const auto built = [&] {
    return nlohmann::json::parse(here.must("pbrbake build bake.toml --json"))["built"].get<int>();
  };
  CHECK(built() == 14);
  CHECK(built() == 0);
  here.plain_cube("shot", {1, 2, 3});
  // The cube, and the five that read it.
  CHECK(built() >= 6);
  CHECK(rgb_at(load_texture({here / "out/mix.dds"}).texture.levels[0], 0, 0) == Vec3{1, 2, 3});
  here.must("rm out/n_01.png out/splashes.json");
  CHECK(built() == 2);
  CHECK_THAT(
      here.must("pbrbake probe reproject level.toml --at 0,1,0 -o a.dds --depfile a.d && cat a.d"),
      says("hall.dds") && says("room.obj"));
}

}  // namespace
}  // namespace pbrbake::test
