// The light that the tracer finds, beside closed forms.

#include "trace/level.h"

namespace pbrbake::test {
namespace {

Vec3 mean_of(const Image& image) {
  Vec3 sum{};
  for (int i = 0; i < image.width() * image.height(); ++i)
    sum = sum + rgb_at(image, i % image.width(), i / image.width());
  return sum * (1.0 / (image.width() * image.height()));
}

TEST_CASE("a glowing room has the radiance e/(1 - a) in its lightmap, its cube and its volume") {
  TracedLevel level;
  level.add(inside_out(box_mesh({}, {2, 1, 3})), matte({0.2, 0.5, 0.8}, {0.8, 1, 0.6}));
  const auto check_glow = [](Vec3 light) {
    CHECK_THAT(light.x, near_ratio(1, 0.01));
    CHECK_THAT(light.y, near_ratio(2, 0.01));
    CHECK_THAT(light.z, near_ratio(3, 0.01));
  };
  level.bake({.size = 32}, {.samples = 512});
  check_glow(mean_of(level.map.light));
  check_glow(level.read_at(level.map.light, {0.5, -1, 0.2}));

  TracedLevel::run_job(CaptureJob{level.file(), level / "cube.dds", Position{1, 0, 1}, {}, 8});
  check_glow(mean_of(load_texture({level / "cube.dds"}).texture.levels[0]));

  const auto [saved, result] = TracedLevel::run_job(IrradianceJob{
      .inputs = {level.file()}, .output = level / "a.ktx2", .spacing = 1, .trace{.samples = 4096}});
  // The first point is in a corner, so it is filled from the others.
  check_glow(rgb_at(std::get<Volume>(result).slices, 0, 0));
}

TEST_CASE("an open plane has its sky's radiance, from two thirds of straight above") {
  TracedLevel level;
  level.add(square_floor(5));
  level.bake({.size = 16}, level.even_sky(3, 256));
  CHECK_THAT(level.light_at({1, 0, -2}), near_ratio(3, 1e-3));
  CHECK_THAT(level.light_at({5, 0, 5}), near_ratio(3, 1e-3));
  const Vec3 direction = level.read_at(level.map.direction, {1, 0, 2}) * 2 - Vec3{1, 1, 1};
  CHECK(length(direction - Vec3{0, 2.0 / 3, 0}) < 0.01);
}

TEST_CASE("a sun of one texel gives no fireflies") {
  TracedLevel level;
  level.add(square_floor(5));
  const Image sky = one_sun(Shape::cube, 32, {0.3, 1, 0.2}, 1);
  level.cube("sun", sky);
  double expected = 0;
  for (int i = 0; i < 6 * 32 * 32; ++i) {
    const int x = i % 32;
    const int y = i / 32;
    expected += *sky.texel(x, y) * solid_angle(Shape::cube, sky, x, y) / pi *
                std::max(direction_at(Shape::cube, sky, x + 0.5, y + 0.5).y, 0.0);
  }
  level.bake({.size = 32, .denoise = false}, {.sky = level / "sun.dds", .samples = 8});
  for (int i = 0; i < 32 * 32; ++i)
    REQUIRE_THAT(*level.map.light.texel(i % 32, i / 32), near_ratio(expected, 0.01));
}

TEST_CASE("a point light falls off with the square of the distance, and a spot ends at its cone") {
  TracedLevel level;
  level.add(square_floor(3));
  level.add_lamp({{"type", "point"}, {"intensity", 10}}, {0, 2, 0});
  level.bake({.size = 64}, {.samples = 16});
  const auto expected = [](double x) { return 10 * 2 / std::pow(x * x + 4, 1.5) / pi; };
  for (const double x : {0.0, 0.7, 1.5, 2.8}) {
    CHECK_THAT(level.light_at({x, 0, 0}), near_ratio(expected(x), 0.005));
    const Vec3 direction = level.read_at(level.map.direction, {x, 0, 0}) * 2 - Vec3{1, 1, 1};
    CHECK(length(direction - normalized(Vec3{-x, 2, 0})) < 0.01);
  }
  level.gltf["extensions"]["KHR_lights_punctual"]["lights"][0].update(
      {{"type", "spot"}, {"spot", {{"innerConeAngle", 0.5}, {"outerConeAngle", 0.6}}}});
  level.bake({.size = 64}, {.samples = 16});
  CHECK_THAT(level.light_at({0.7, 0, 0}), near_ratio(expected(0.7), 0.005));
  CHECK(level.light_at({1.7, 0, 0}) < 1e-3);
}

TEST_CASE("a lamp that lies in a wall, an edge or a corner lights the room") {
  const Vec3 at = GENERATE(Vec3{-2, 1, 0}, Vec3{-2, 2, 0}, Vec3{-2, 1, 2}, Vec3{-2, 2, -2});
  nlohmann::json black = matte({});
  black["doubleSided"] = GENERATE(false, true);
  TracedLevel level;
  level.add(inside_out(box_mesh({0, 1, 0}, {2, 1, 2})), black);
  level.add_lamp({{"type", "point"}, {"intensity", pi}}, at);
  level.bake({.size = 64}, {.samples = 4});
  CHECK_THAT(level.light_at({}), near_ratio(at.y / std::pow(length(at), 3), 0.02));
}

TEST_CASE("a rectangle lights and shades another by their form factor") {
  TracedLevel level;
  level.add(square_floor(2), matte({}));
  nlohmann::json lamp = matte({}, {1, 1, 1});
  lamp["extensions"]["KHR_materials_emissive_strength"]["emissiveStrength"] = 5;
  level.add(rectangle({0, 1.5, 0}, {1, 0, 0}, {0, 0, 0.5}), lamp);
  const auto check_floor = [&](double base, double scale) {
    for (const double x : {0.0, 0.8, 1.5}) {
      CHECK_THAT(level.light_at({x, 0, 0}),
                 near_ratio(base + scale * form_factor(-1 - x, 1 - x, -0.5, 0.5, 1.5), 0.01));
    }
  };
  level.bake({.size = 64}, {.samples = 128});
  check_floor(0, 5);
  level.bake({.size = 64, .content = LightContent::occlusion}, {.samples = 256});
  check_floor(1, -1);
  level.bake({.size = 16, .content = LightContent::occlusion, .occlusion_distance = 1.4});
  check_floor(1, 0);
}

TEST_CASE("a patch of sun lights the ceiling by its form factor, with few samples") {
  TracedLevel level;
  level.add(square_floor(2), matte({0.6, 0.6, 0.6}));
  // A black ceiling with a hole of 0.4 by 0.4 in its middle.
  for (const double side : {-1.1, 1.1}) {
    level.add(rectangle({side, 2, 0}, {0.9, 0, 0}, {0, 0, 2}), matte({}));
    level.add(rectangle({0, 2, side}, {0.2, 0, 0}, {0, 0, 0.9}), matte({}));
  }
  level.add_lamp({{"type", "directional"}, {"intensity", 100 * pi}});
  level.bake({.size = 64, .denoise = false}, {.samples = 128});
  CHECK_THAT(level.light_at({0, 0, 0}), near_ratio(100, 1e-3));
  // Only one ray in a hundred meets the patch by itself.
  for (const double x : {0.6, 1.0, 1.5}) {
    CHECK_THAT(level.light_at({x, 2, 0}),
               near_ratio(60 * form_factor(-0.2 - x, 0.2 - x, -0.2, 0.2, 2), 0.15));
  }
  for (const LightContent content : {LightContent::no_lamps, LightContent::indirect}) {
    level.bake({.size = 64, .content = content}, {.samples = 256});
    CHECK(level.light_at({0, 0, 0}) == 0);
    // One place alone has 2 % of noise.
    double sum = 0;
    for (int i = 0; i < 16; ++i)
      sum += level.light_at({std::cos(i * pi / 8), 2, std::sin(i * pi / 8)});
    CHECK_THAT(sum / 16, near_ratio(60 * form_factor(-1.2, -0.8, -0.2, 0.2, 2), 0.02));
  }
}

TEST_CASE("light passes where an alpha mask cuts a surface away, and by a blended one's share") {
  const auto [mode, cutoff, expected] = GENERATE(table<std::string, double, double>(
      {{"OPAQUE", 0.5, 0}, {"MASK", 0.5, 1}, {"MASK", 0.2, 0}, {"BLEND", 0.5, 0.75}}));
  TracedLevel level;
  level.add(square_floor(1), matte({}));
  nlohmann::json roof = matte({});
  roof.update({{"alphaMode", mode}, {"alphaCutoff", cutoff}});
  roof["pbrMetallicRoughness"]["baseColorFactor"][3] = 0.25;
  level.add(rectangle({0, 1, 0}, {2, 0, 0}, {0, 0, 2}), roof);
  level.add_lamp({{"type", "directional"}, {"intensity", pi}});
  level.bake({.size = 32}, {.samples = 512});
  CHECK_THAT(level.light_at({0, 0, 0}), near(expected, 0.02));
}

}  // namespace
}  // namespace pbrbake::test
