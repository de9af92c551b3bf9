#include "support/catch.h"
#include "support/scenes.h"
#include "support/workspace.h"

namespace pbrbake::test {
namespace {

Image row_of(std::initializer_list<float> values, int channels) {
  Image image(static_cast<int>(values.size()) / channels, 1, channels);
  std::ranges::copy(values, image.values().begin());
  return image;
}

TEST_CASE("each texel of a mip is the mean of the area under it, at any size") {
  for (const auto [width, height] : {std::array{16, 16}, {7, 5}, {1, 9}, {33, 2}, {1, 1}}) {
    CAPTURE(width, height);
    const Texture texture = with_mips(as_data(noise(width, height, 2)));
    CHECK(std::ssize(texture.levels) == 1 + static_cast<int>(std::log2(std::max(width, height))));
    for (std::size_t level = 1; level < texture.levels.size(); ++level) {
      const Image& from = texture.levels[level - 1];
      Image expected(std::max(1, width >> level), std::max(1, height >> level), 2);
      // On a grid that both sizes divide, each cell lies in one texel of each.
      for (int y = 0; y < from.height() * expected.height(); ++y) {
        for (int x = 0; x < from.width() * expected.width(); ++x) {
          for (int c = 0; c < 2; ++c) {
            expected.texel(x / from.width(), y / from.height())[c] +=
                from.texel(x / expected.width(), y / expected.height())[c] /
                static_cast<float>(from.width() * from.height());
          }
        }
      }
      CHECK(difference(texture.levels[level], expected) < 1e-5);
    }
  }
}

TEST_CASE("normals get unit length again, and alpha is only averaged") {
  // 45 degrees to the right, and straight out.
  const float half = 0.5F + std::sqrt(0.125F);
  const Texture source{.levels = {row_of({half, 0.5F, half, 0.2F, 0.5F, 0.5F, 1, 0.6F}, 4)},
                       .usage = Usage::normal};
  const auto code = [](double value) { return static_cast<float>(0.5 + value / 2); };
  CHECK(difference(with_mips(source).levels.at(1),
                   row_of({code(std::sin(pi / 8)), 0.5F, code(std::cos(pi / 8)), 0.4F}, 4)) < 1e-6);
}

TEST_CASE("normals that cancel give the flat one") {
  const Texture source{.levels = {row_of({1, 0.5F, 0.5F, 0, 0.5F, 0.5F}, 3)},
                       .usage = Usage::normal};
  CHECK(difference(with_mips(source).levels.at(1), row_of({0.5F, 0.5F, 1}, 3)) == 0);
}

TEST_CASE("the colour under a hole bleeds only if alpha is not opacity") {
  const Texture source = as_texture(Shape::flat, row_of({1, 0, 0, 1, 0, 1, 0, 0}, 4));
  CHECK(difference(with_mips(source, {.weigh_by_alpha = true}).levels.at(1),
                   row_of({1, 0, 0, 0.5F}, 4)) == 0);
  CHECK(difference(with_mips(source).levels.at(1), row_of({0.5F, 0.5F, 0, 0.5F}, 4)) == 0);
}

TEST_CASE("the mips of a cube keep its light") {
  const Texture cube = with_mips(as_texture(Shape::cube, one_sun(Shape::cube, 12, {1, 1, 0.9}, 1)));
  REQUIRE(cube.levels.size() == 4);
  for (const Image& level : cube.levels) {
    CHECK_THAT(total_light(Shape::cube, level, 0),
               near_ratio(total_light(Shape::cube, cube.levels[0], 0), 1e-4));
  }
}

}  // namespace
}  // namespace pbrbake::test
