#include "pbrbake/rain.h"
#include <random>
#include "effects/outlines.h"
#include "probe/rain_map.h"
#include "support/catch.h"
#include "support/rooms.h"
#include "support/volume_lookups.h"

namespace pbrbake::test {
namespace {

/// The mean step between a column and the next, or a row and the next.
double step_at(const Image& image, int at, bool rows) {
  const int size = image.width();
  double sum = 0;
  for (int i = 0; i < size; ++i) {
    const int next = (at + 1) % size;
    sum += std::abs(rows ? *image.texel(i, at) - *image.texel(i, next)
                         : *image.texel(at, i) - *image.texel(next, i));
  }
  return sum / size;
}

TEST_CASE("rain textures tile, and depend on the seed alone") {
  const auto frame = [](const RainPattern& pattern) {
    return ripple_normals(ripple_texture(pattern), 0.4, 1);
  };
  for (const auto& bake : std::vector<std::function<Texture(const RainPattern&)>>{
           [](const RainPattern& pattern) { return ripple_texture(pattern); }, streak_texture,
           frame}) {
    const Image image = bake({128, 200, 5}).levels[0];
    CHECK(difference(image, bake({128, 200, 5}).levels[0]) == 0);
    CHECK(difference(image, bake({128, 200, 6}).levels[0]) > 0.1);
    for (const bool rows : {false, true}) {
      double most = 0;
      for (int at = 0; at < 127; ++at) most = std::max(most, step_at(image, at, rows));
      CHECK(step_at(image, 127, rows) <= most);
      CHECK(step_at(image, 127, rows) > 0);
    }
  }
}

TEST_CASE("a drop's red falls along the direction in green and blue, and its phase is even") {
  const Image image = ripple_texture({256, 6, 2}).levels[0];
  int inside = 0;
  for (int y = 1; y < 255; ++y) {
    for (int x = 1; x < 255; ++x) {
      const float* texel = image.texel(x, y);
      if (texel[0] < 0.1 || texel[0] > 0.8) continue;
      const Vec3 down_slope = normalized({*image.texel(x - 1, y) - *image.texel(x + 1, y),
                                          *image.texel(x, y + 1) - *image.texel(x, y - 1), 0});
      REQUIRE(length(down_slope - Vec3{2 * texel[1] - 1, 2 * texel[2] - 1, 0}) < 0.02);
      REQUIRE(texel[3] == image.texel(x + 1, y + 1)[3]);
      ++inside;
    }
  }
  CHECK(inside > 256 * 256 / 4);
}

TEST_CASE("ripples loop each second, move within it, and are still without rain") {
  const Texture ripples = ripple_texture({64, 8, 1});
  const auto frame = [&](double seconds, double rain) {
    return ripple_normals(ripples, seconds, rain).levels[0];
  };
  CHECK(difference(frame(0.25, 1), frame(3.25, 1)) < 1e-5);
  CHECK(difference(frame(0.25, 1), frame(0.5, 1)) > 0.02);
  CHECK(statistics(as_data(frame(0.25, 0))).min[2] == 1);
}

TEST_CASE(
    "the rain's mesh is closed, faces inwards, and has the volume of its cylinder and cones") {
  const Workspace here;
  here.write("rain.obj", rain_cylinder(12));
  const Mesh mesh = load_mesh(here / "rain.obj");
  double volume = 0;
  for (const auto [a, b, c] : mesh.triangles) {
    volume += dot(to_vec3(mesh.vertices[a]) + Vec3{5, 6, 7},
                  cross(to_vec3(mesh.vertices[b]) + Vec3{5, 6, 7},
                        to_vec3(mesh.vertices[c]) + Vec3{5, 6, 7})) /
              6;
  }
  // A dodecagon of radius 1 has the area 3.
  CHECK_THAT(volume, near(-3 * (2 + 2.0 / 3), 1e-4));
}

TEST_CASE("rain stops at the first surface from above, and splashes there evenly") {
  const Mesh street = both(box_mesh({0, -0.5, 0}, {4, 0.5, 2}), box_mesh({3, 2.9, 1}, {1, 0.1, 1}));
  const RainMap map = rain_map(street, {.size = 16, .splashes = 800});
  REQUIRE(map.depths.slices.height() == 8);
  for (int i = 0; i < 128; ++i)
    CHECK_THAT(map.depths.slices.values()[i], near(i % 16 >= 12 && i / 16 >= 4 ? 0 : 3, 1e-5));
  CHECK(rain_exposure(map.depths, {3, 1, 1}) == 0);
  CHECK(rain_exposure(map.depths, {3, 3.1, 1}) == 1);
  CHECK(rain_exposure(map.depths, {3, 1, -1}) == 1);
  REQUIRE(map.splashes.size() == 800);
  int on_roof = 0;
  for (const auto& [at, normal] : map.splashes) {
    const bool roof = at[0] > 2 && at[2] > 0;
    on_roof += roof ? 1 : 0;
    REQUIRE_THAT(at[1], near(roof ? 3 : 0, 1e-5));
    REQUIRE(normal == Position{0, 1, 0});
  }
  CHECK_THAT(on_roof, near(100, 6));
}

double area_of(const Outline& outline) {
  double twice = 0;
  for (std::size_t i = 0; i < outline.size(); ++i) {
    const auto& next = outline[(i + 1) % outline.size()];
    twice += outline[i][0] * next[1] - outline[i][1] * next[0];
  }
  return twice / 2;
}

bool holds(const Outline& outline, double u, double v) {
  for (std::size_t i = 0; i < outline.size(); ++i) {
    if (area_of({outline[i], outline[(i + 1) % outline.size()], {u, v}}) * area_of(outline) < -1e-9)
      return false;
  }
  return true;
}

TEST_CASE("an outline never cuts a visible texel or leaves its cell") {
  std::mt19937 random(3);
  for (int trial = 0; trial < sized(40, 10); ++trial) {
    Image sheet(48, 20, 4);
    std::vector<std::pair<int, int>> visible(1 + random() % 12);
    for (auto& [x, y] : visible) {
      x = 24 + static_cast<int>(random() % 24);
      y = static_cast<int>(random() % 20);
      sheet.texel(x, y)[3] = 1e-3F;
    }
    const int most = 4 + trial % 5;
    const std::vector<Outline> outlines = sprite_outlines(sheet, {.vertices = most, .columns = 2});
    CHECK(outlines[0].empty());
    const Outline& outline = outlines[1];
    REQUIRE((outline.size() >= 3 && std::ssize(outline) <= most));
    for (const auto [u, v] : outline) CHECK((u >= 0.5 && u <= 1 && v >= 0 && v <= 1));
    for (const auto& [x, y] : visible) {
      for (int corner = 0; corner < 4; ++corner)
        CHECK(holds(outline, (x + (corner & 1)) / 48.0, (y + (corner >> 1)) / 20.0));
    }
  }
}

TEST_CASE("a disc's outline is nearly the regular polygon round it") {
  Image disc(256, 256, 1);
  for (int y = 0; y < 256; ++y) {
    for (int x = 0; x < 256; ++x) *disc.texel(x, y) = std::hypot(x - 127.5, y - 127.5) < 99 ? 1 : 0;
  }
  for (const int count : {4, 6, 8}) {
    CHECK_THAT(std::abs(area_of(sprite_outlines(disc, {.vertices = count})[0])),
               near_ratio(count * std::tan(pi / count) * std::pow(100.0 / 256, 2), 0.015));
  }
}

}  // namespace
}  // namespace pbrbake::test
