#include "pbrbake/compare.h"
#include "probe/planar.h"
#include "support/catch.h"
#include "support/rooms.h"

namespace pbrbake::test {
namespace {

constexpr std::string_view everywhere = "shape = 'sphere', inner = 20, outer = 30";
constexpr std::string_view ground = "[[ground]]\nposition = [0, 0, 0]\nhalf_size = 9\n";

Mesh box_room() {
  return box_mesh({0, 1.5, 1}, {4, 1.5, 5});
}

double rms_between(const Image& a, const Image& b) {
  REQUIRE(a.values().size() == b.values().size());
  double sum = 0;
  for (std::size_t i = 0; i < a.values().size(); ++i)
    sum += std::pow(a.values()[i] - b.values()[i], 2);
  return std::sqrt(sum / static_cast<double>(a.values().size()));
}

TEST_CASE("a cube moved in a box room matches one that is ray-traced there") {
  const Stage here;
  const Vec3 probe = {1, 1.7, -1};
  here.write("room.obj", obj_text(box_room()));
  here.cube("a", traced_cube(box_room(), probe, 128));
  const Image expected = traced_cube(box_room(), {-2, 0.8, 3}, 128);
  for (const char* volume :
       {"shape = 'box', position = [0, 1.5, 1], half_size = [4, 1.5, 5]",
        "shape = 'box', position = [0, 1.5, 1], half_size = [5, 1.5, 4], rotation = 90",
        "shape = 'mesh', mesh = 'room.obj'"}) {
    CAPTURE(volume);
    const ProbeScene scene = here.scene(probe_text("a", probe, everywhere, volume));
    CHECK(rms_between(reproject_probe(scene, "a", {-2, 0.8, 3}).levels[0], expected) < 0.01);
    CHECK(rms_between(reproject_probe(scene, "", {1, 1.7, -1}).levels[0], expected) > 0.5);
    CHECK_THAT(error_of([&] { return reproject_probe(scene, "a", {9, 9, 0}); }),
               says("outside the parallax volume"));
  }
}

TEST_CASE("a cube moved in a sphere shows the point that each ray meets") {
  const Stage here;
  const auto seen_from = [](Vec3 from) {
    return paint(Shape::cube, 64, [=](Vec3 d) {
      return wallpaper(
          from + d * (std::sqrt(std::pow(dot(from, d), 2) - dot(from, from) + 9) - dot(from, d)));
    });
  };
  here.cube("a", seen_from({0.5, 0, 0}));
  const ProbeScene scene = here.scene(probe_text(
      "a", {0.5, 0, 0}, everywhere, "shape = 'sphere', radius = 3, position = [0, 0, 0]"));
  CHECK(rms_between(reproject_probe(scene, "a", {-1, 1, 1}).levels[0], seen_from({-1, 1, 1})) <
        0.005);
}

const PlanarOptions planar_view = {
    .camera = {0, 1.5, -3}, .look_at = {0, 0, -1}, .fov_degrees = 50, .aspect = 1.5, .size = 64};

/// The mean of `light(point on the ground, reflected ray)` over each texel.
Image mirror(const std::function<Vec3(Vec3, Vec3)>& light) {
  const Vec3 ahead = {0, -0.6, 0.8};
  const Vec3 up = {0, 0.8, 0.6};
  const double half = std::tan(25 * pi / 180);
  Image image(64, 64);
  for (int y = 0; y < 64; ++y) {
    for (int x = 0; x < 64; ++x) {
      Vec3 sum;
      for (int i = 0; i < 25; ++i) {
        const int down = i / 5;
        const Vec3 d = normalized(ahead + Vec3{1.5 * half * ((x + (i % 5 + 0.5) / 5) / 32 - 1)} +
                                  up * (half * (1 - (y + (down + 0.5) / 5) / 32)));
        sum = sum + light(Vec3{0, 1.5, -3} + d * (-1.5 / d.y), {d.x, -d.y, d.z});
      }
      store3(to_float4(sum * (1.0 / 25)), image.texel(x, y));
    }
  }
  return image;
}

TEST_CASE("the ground's reflection matches a ray-traced mirror, in convex and concave rooms") {
  const Stage here;
  // Each probe sees all of its room.
  const Mesh concave = prism({{0, 6}, {-9, 9}, {-9, -4}, {9, -4}, {9, 9}}, 0, 6);
  for (const Mesh& room : {box_mesh({0, 1.5, 1}, {7, 1.5, 5}), concave}) {
    here.write("room.obj", obj_text(room));
    std::string text(ground);
    for (const auto& [name, at] : {std::pair("a", Vec3{-1, 1.5, 0}), {"b", Vec3{1.5, 2, -1}}}) {
      here.cube(name, traced_cube(room, at, 128));
      text += probe_text(name, at, "shape = 'sphere', inner = 0.5, outer = 9",
                         "shape = 'mesh', mesh = 'room.obj'");
    }
    const ProbeScene scene = here.scene(text);
    CHECK(probe_weights(scene, planar_view.camera).size() == 2);
    const Texture texture = planar_reflection(scene, planar_view);
    const Image expected = mirror([&](Vec3 from, Vec3 ray) {
      return wallpaper(from + ray * distance_along(room, from, ray));
    });
    CHECK(rms_between(texture.levels[0], expected) < 0.02);
    REQUIRE(texture.levels.size() == 7);
    CHECK_THAT(texture.levels[6].texel(0, 0)[0],
               near(statistics(as_texture(Shape::flat, expected)).mean[0], 0.005));
  }
}

TEST_CASE("nothing jumps where a wall begins to hide the ground") {
  const Stage here;
  here.cube("a", traced_cube(box_room(), {0, 1, 0}, 64));
  const ProbeScene scene =
      here.scene(probe_text("a", {0, 1, 0}, everywhere,
                            "shape = 'box', position = [0, 1.5, 1], half_size = [4, 1.5, 5]")
                     .append(ground));
  const Image image =
      planar_reflection(scene, {.camera = {0, 1.5, 0}, .look_at = {0, 0, 6}, .size = 128})
          .levels[0];
  double most = 0;
  for (int y = 1; y < 128; ++y)
    most = worse(most, length(rgb_at(image, 64, y) - rgb_at(image, 64, y - 1)));
  CHECK((most > 0 && most < 0.4));
}

struct Night : Stage {
  Night() {
    plain_cube("a", {0, 0, 0.5});
    // Red grows to the right, and green upwards.
    Image sign(32, 32);
    for (int i = 0; i < 32 * 32; ++i) {
      const int y = i / 32;
      store3(to_float4({(i % 32 + 0.5) / 32, 1 - (y + 0.5) / 32, 0}), sign.texel(i % 32, y));
    }
    save(*this / "sign.exr", as_texture(Shape::flat, sign));
  }
  [[nodiscard]] Image reflection(const std::string& entries, const std::string& start = "") const {
    return planar_reflection(
               scene(start + probe_text("a", {}, everywhere).append(ground) + entries), planar_view)
        .levels[0];
  }
};

/// A sign of 2×1 at (1, 1.5, 2), before what lies behind it.
Vec3 with_sign(Vec3 behind, Vec3 from, Vec3 ray, Vec3 right, Vec3 up, double opacity) {
  const Vec3 centre = {1, 1.5, 2};
  const double away = dot(centre - from, cross(right, up)) / dot(ray, cross(right, up));
  const Vec3 at = from + ray * away - centre;
  if (away < 0 || std::abs(dot(at, right)) > 1 || std::abs(dot(at, up)) > 0.5) return behind;
  return behind * (1 - opacity) + Vec3{0.5 + dot(at, right) / 2, 0.5 + dot(at, up), 0} * opacity;
}

TEST_CASE("proxies are drawn where a mirror shows them, in each mode") {
  const Night here;
  const std::string sign =
      "[[proxy]]\ntexture = 'sign.exr'\nposition = [1, 1.5, 2]\nhalf_size = [1, 0.5]\n";
  const auto check = [&](const std::string& keys, Vec3 right, Vec3 up, double opacity) {
    CAPTURE(keys);
    const Image expected = mirror(
        [&](Vec3 from, Vec3 ray) { return with_sign({0, 0, 0.5}, from, ray, right, up, opacity); });
    CHECK(rms_between(here.reflection(sign + keys), expected) < 0.008);
    CHECK((rms_between(here.reflection(""), expected) > 0.04) == (opacity > 0));
  };
  const Vec3 up = {0, 1, 0};
  check("", {1, 0, 0}, up, 1);
  check("opacity = 0.6", {1, 0, 0}, up, 0.6);
  check("rotation = 180", {-1, 0, 0}, up, 0);
  check("rotation = 180\ntwo_sided = true", {-1, 0, 0}, up, 1);
  // It faces the camera's mirror image, at (0, −1.5, −3).
  const Vec3 right = normalized({5, 0, -1});
  check("mode = 'axis'\nrotation = 100", right, up, 1);
  check("mode = 'camera'\nrotation = 100", right, cross(normalized({1, 3, 5}), right), 1);

  const std::string far_glass =
      "[[proxy]]\ntexture = 'sign.exr'\nposition = [0, 0, 20]\nhalf_size = 99\ncolour = 0\nopacity "
      "= 0.5\n";
  const Image layered = mirror(
      [&](Vec3 from, Vec3 ray) { return with_sign({0, 0, 0.25}, from, ray, {1, 0, 0}, up, 1); });
  CHECK(rms_between(here.reflection(sign + far_glass), layered) < 0.008);
}

TEST_CASE("a right-handed scene is the mirror image, but its signs still read forwards") {
  const Night here;
  const auto sign = [](int x) {
    return fmt::format("[[proxy]]\ntexture = 'sign.exr'\nposition = [{}, 1.5, 2]\nhalf_size = 1\n",
                       x);
  };
  CHECK(difference(here.reflection(sign(1)), here.reflection(sign(-1), "handedness = 'right'\n")) <
        1e-4);
}

TEST_CASE("a character tints the rays that pass through it, most at its middle") {
  const Night here;
  const Image image = here.reflection(
      "[[character]]\nposition = [0.5, 1, 1]\nhalf_size = [0.4, 1, 0.4]\ncolour = [1, 0, "
      "0]\nopacity = 0.8");
  const Image inside = mirror([](Vec3 from, Vec3 ray) {
    const auto unit = [](Vec3 v) { return Vec3{v.x / 0.4, v.y, v.z / 0.4}; };
    const double miss = length(cross(unit(from - Vec3{0.5, 1, 1}), normalized(unit(ray))));
    return Vec3{miss < 1.05 ? 1.0 : 0.0, miss < 0.3 ? 1.0 : 0.0, 0};
  });
  int core = 0;
  for (int i = 0; i < 64 * 64; ++i) {
    const Vec3 seen = rgb_at(image, i % 64, i / 64);
    const Vec3 where = rgb_at(inside, i % 64, i / 64);
    REQUIRE_THAT(seen.z, near(0.5 * (1 - seen.x), 1e-5));
    if (where.x == 0) REQUIRE(seen.x == 0);
    if (where.y < 0.99) continue;
    CHECK_THAT(seen.x, near(0.75, 0.05));
    ++core;
  }
  CHECK(core > 3);
}

}  // namespace
}  // namespace pbrbake::test
