#include "pbrbake/preset.h"
#include "sphere/levels.h"
#include "sphere/spill.h"
#include "support/catch.h"
#include "support/rooms.h"
#include "support/scenes.h"

namespace pbrbake::test {
namespace {

double degrees_between(Vec3 a, Vec3 b) {
  return std::atan2(length(cross(a, b)), dot(a, b)) * 180 / pi;
}

/// A dim sky with one orange texel, whose red has this irradiance.
Image sky_with_sun(Shape shape, int width, Vec3 towards, double irradiance) {
  Image sky = paint(shape, width, [](Vec3 d) { return Vec3{0.2, 0.3, 0.5} * (1.5 + d.y); });
  const auto [x, y] = texel_at(shape, sky, towards);
  store3(to_float4(Vec3{1, 0.7, 0.2} * (irradiance / solid_angle(shape, sky, x, y))),
         sky.texel(x, y));
  return sky;
}

Vec3 mean_direction_of(Shape shape, const Image& image) {
  Vec3 sum;
  for (int y = 0; y < image.height(); ++y) {
    for (int x = 0; x < image.width(); ++x) {
      sum = sum + direction_at(shape, image, x + 0.5, y + 0.5) *
                      (solid_angle(shape, image, x, y) * dot(rgb_at(image, x, y), {1, 1, 1}));
    }
  }
  return sum;
}

void check_same_light(Shape shape, const Image& found, const Image& source, double share = 0.02) {
  for (int c = 0; c < 3; ++c)
    CHECK_THAT(total_light(shape, found, c), near_ratio(total_light(shape, source, c), share));
  CHECK(degrees_between(mean_direction_of(shape, found), mean_direction_of(shape, source)) < 1);
}

TEST_CASE("a sun spills into a disc of its own colour, across edges and poles, and no further") {
  const Shape shape = GENERATE(Shape::cube, Shape::panorama);
  const Vec3 towards = GENERATE(Vec3{1, 1, 1}, Vec3{0.02, 1, 0}, Vec3{0.001, 0.1, -1});
  CAPTURE(name_of(shape), towards.x);
  const Texture sky =
      as_texture(shape, sky_with_sun(shape, shape == Shape::cube ? 48 : 192, towards, 5));
  const Image& source = sky.levels[0];
  Image image = source;
  CHECK(spill(source, image, spaces_of(TextureView(sky), 0)[0], splat(64)).lost == 0);
  check_same_light(shape, image, source, 0.002);
  const auto [sun_x, sun_y] = texel_at(shape, source, towards);
  const Vec3 sun = direction_at(shape, source, sun_x + 0.5, sun_y + 0.5);
  // A cap of the radius r covers 2π(1 − cos r).
  const double radius = std::acos(1 - 5 / (2 * pi * 64)) * 180 / pi;
  double furthest_changed = 0;
  double nearest_with_room = 180;
  double worst_hue = 0;
  for (int y = 0; y < image.height(); ++y) {
    for (int x = 0; x < image.width(); ++x) {
      const double away = degrees_between(direction_at(shape, image, x + 0.5, y + 0.5), sun);
      const Vec3 added = rgb_at(image, x, y) - rgb_at(source, x, y);
      if (added != Vec3{}) furthest_changed = std::max(furthest_changed, away);
      if (*image.texel(x, y) < 64) nearest_with_room = std::min(nearest_with_room, away);
      if (added.x > 1) worst_hue = worse(worst_hue, std::abs(added.y / added.x - 0.7));
    }
  }
  CHECK(std::ranges::max(image.values()) == 64);
  CHECK_THAT(furthest_changed, near(radius, 2));
  // The rim is a texel wide.
  CHECK_THAT(nearest_with_room, near(radius - 1, 2));
  CHECK(worst_hue < 0.01);
}

TEST_CASE("each level keeps its light in each format that has a ceiling") {
  using enum TexelFormat;
  const auto [format, irradiance] =
      GENERATE(std::pair(rgba16f, 900.0), std::pair(r11g11b10f, 900.0), std::pair(bc6h, 900.0),
               std::pair(rgbm, 30.0), std::pair(rgbp, 9.0), std::pair(bc1, 1.0));
  CAPTURE(name_of(format));
  const Texture chain = to_texture(
      prefilter({Shape::panorama, sky_with_sun(Shape::panorama, 512, {1, 0.9, 0.3}, irradiance)},
                {.size = 32, .levels = 4, .recipe = {.lobe = Lobe::ggx}}));
  CHECK(encode(chain, {format}).light_moved.at(0) > 0.05);
  const Texture stored = Workspace().round_trip(chain, {format}).texture;
  for (std::size_t level = 0; level < chain.levels.size(); ++level)
    check_same_light(Shape::cube, stored.levels[level], chain.levels[level]);
}

TEST_CASE(
    "light that needs more than 15 degrees is refused with the choices, unless it may be clipped") {
  // Such a cap holds 0.214 times the ceiling.
  const auto sun = [](double share) {
    return as_texture(Shape::cube,
                      sky_with_sun(Shape::cube, 64, {1, 0.2, 0.1}, share * 0.214 * 64));
  };
  CHECK(encode(sun(0.92), {TexelFormat::rgbp}).light_lost.at(0) < 0.01);
  CHECK_THAT(error_of([&] { return encode(sun(1.1), {TexelFormat::rgbp}); }),
             says("--extract-lights") && says("floats") && says("--clip"));
  CHECK(encode(sun(1.1), {.format = TexelFormat::rgbp, .clip = true}).light_lost.at(0) > 0.5);
  CHECK_THAT(error_of([&] { return encode(sun(30), {TexelFormat::bc1}); }), says("no room"));
  CHECK_THAT(error_of([&] { return encode(as_data(sun(0.01).levels[0]), {TexelFormat::rgba8}); }),
             says("the data does"));
}

TEST_CASE("where pbrbake picks the format, it holds the values") {
  const Stage here;
  const Texture sky =
      as_texture(Shape::panorama, sky_with_sun(Shape::panorama, 64, {1, 1, 0}, 9000));
  for (const char* name : {"a.exr", "a.dds", "a.ktx2"}) {
    CHECK(save(here / name, sky).format == "rgba32f");
    CHECK(difference(load_texture({here / name}).texture.levels[0], sky.levels[0]) == 0);
  }
  here.write("lamp.mtl", "newmtl lamp\nKd 0 0 0\nKe 200000 200000 200000\n");
  here.write("lamp.obj",
             "mtllib lamp.mtl\nusemtl lamp\n" + obj_text(inside_out(box_mesh({}, {1, 1, 1}))));
  here.must(
      "pbrbake capture lamp.obj --at 0,0,0 --size 2 -o c.dds && pbrbake lightmap lamp.obj --size "
      "32 "
      "--samples 8 -o l.glb");
  CHECK_THAT(statistics(load_texture({here / "c.dds"}).texture).mean[0], near_ratio(200000, 0.01));
  CHECK(std::ranges::max(here.load_flat("l_lightmap.exr").values()) > 150000);
  CHECK_THAT(here.run("pbrbake lightmap lamp.obj --size 32 --samples 8 -o l.glb --format half").err,
             says("--format full"));
  here.write("hot.cube", "LUT_1D_SIZE 2\n0 0 0\n2 2 2");
  CHECK_THAT(here.must("pbrbake grade hot.cube -o g.dds --json"), says("rgba16f"));
  CHECK_THAT(here.run("pbrbake grade hot.cube -o g.png").err, says("--clip"));
}

TEST_CASE(
    "each tile of PlayCanvas's atlas keeps its light, and its border goes on round the seam") {
  const Workspace here;
  const Environment sky(Shape::panorama, sky_with_sun(Shape::panorama, 256, {0.01, 0.3, -1}, 8));
  const PrefilterOptions options = preset_options(Preset::playcanvas);
  bake_preset(Preset::playcanvas, sky, here / "a.png", options);
  bake_preset(Preset::playcanvas, sky, here / "a.exr", options);
  const Image atlas = load_texture({here / "a.png"}).texture.levels[0];
  const Image exact = load_texture({here / "a.exr"}).texture.levels[0];
  for (const auto [left, top, width] :
       {std::array{0, 0, 512}, {0, 256, 256}, {256, 256, 256}, {448, 448, 64}}) {
    CAPTURE(left, top);
    const auto inside = [&, x0 = left + 1, y0 = top + 1, side = width](const Image& from) {
      Image tile(side - 2, side / 2 - 2);
      for (int y = 0; y < tile.height(); ++y)
        std::copy_n(from.texel(x0, y0 + y), 3 * tile.width(), tile.texel(0, y));
      return tile;
    };
    check_same_light(Shape::panorama, inside(atlas), inside(exact));
    double step = 0;
    for (int y = top; y < top + width / 2; ++y)
      step = worse(step, length(rgb_at(atlas, left, y) - rgb_at(atlas, left + width - 2, y)));
    CHECK(step < 1);
  }
}

TEST_CASE("a mix weighs the probes' lights, and an array keeps those of each layer") {
  const Stage here;
  const auto probe = [&](const std::string& name, double x,
                         const std::vector<DirectionalLight>& lights) {
    save(here / (name + ".dds"), as_texture(Shape::cube, noise(4, 24)), {.lights = lights});
    return probe_text(name, {x, 0, 0}, "shape = 'sphere', inner = 0.5, outer = 3");
  };
  const DirectionalLight lamp{{1, 0, 0}, {2, 2, 2}, 1};
  here.scene(probe("a", -1, {{{0, 1, 0}, {8, 4, 2}, 1}}) +
             probe("b", 1, {{{0, 1, 0}, {4, 4, 4}, 1}, lamp}));
  here.must(
      "pbrbake probe mix level.toml --at 0,0,0 -o mix.dds && pbrbake probe array level.toml -o "
      "all.ktx2 && pbrbake assemble a.dds b.dds -o both.dds && pbrbake convert both.dds -o one.dds "
      "--split");
  CHECK(load_texture({here / "mix.dds"}).lights ==
        std::vector<DirectionalLight>{{{0, 1, 0}, {6, 4, 3}, 1}, {{1, 0, 0}, {1, 1, 1}, 1}});
  const std::vector<DirectionalLight> second = load_texture({here / "b.dds"}).lights;
  CHECK(load_texture({here / "all.ktx2"}, {.layer = "1"}).lights == second);
  CHECK(load_texture({here / "all.ktx2"}, {.layer = "0"}).lights.size() == 1);
  CHECK(load_texture({here / "one_layer1.dds"}).lights == second);
}

}  // namespace
}  // namespace pbrbake::test
