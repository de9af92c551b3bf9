#include "pbrbake/compare.h"

#include "support/catch.h"
#include "support/scenes.h"

namespace pbrbake::test {
namespace {

Texture grey_cube(int size) {
  return as_texture(Shape::cube, paint(Shape::cube, size, [](Vec3) { return Vec3{2, 2, 2}; }));
}

TEST_CASE("the mean is weighted by solid angle") {
  for (const auto& [shape, image] : {std::pair{Shape::cube, noise(3, 18)},
                                     {Shape::cube, noise(70, 420)},
                                     {Shape::panorama, noise(130, 65)}}) {
    const Statistics light = statistics(as_texture(shape, image));
    CHECK_THAT(light.mean[2], near_ratio(total_light(shape, image, 2) / (4 * pi), 1e-6));
    CHECK(std::max({light.max[0], light.max[1], light.max[2]}) ==
          *std::max_element(image.values().begin(), image.values().end()));
  }
}

TEST_CASE("an error is relative to the reference plus a hundredth of its mean") {
  Texture changed = grey_cube(4);
  changed.levels[0].texel(1, 3 * 4 + 2)[1] = 3;
  const LevelError error = compare(changed, grey_cube(4)).levels.at(0);
  CHECK_THAT(error.worst, near(1 / 2.02, 1e-7));
  CHECK_THAT(error.rms, near(1 / 2.02 / std::sqrt(96), 1e-7));
  CHECK(std::array{error.worst_face, error.worst_x, error.worst_y} == std::array{3, 1, 2});
}

TEST_CASE("black equals black and a NaN equals nothing") {
  Texture black = as_texture(Shape::flat, Image(2, 2));
  CHECK(compare(black, black).levels[0].worst == 0);
  black.levels[0].values()[0] = NAN;
  CHECK(compare(black, as_texture(Shape::flat, noise(2, 2))).levels[0].worst > 1e30);
}

TEST_CASE("textures of different sizes are not compared") {
  CHECK_THAT(error_of([] { return compare(grey_cube(4), grey_cube(8)); }),
             says("4x4 cube") && says("8x8 cube"));
}

}  // namespace
}  // namespace pbrbake::test
