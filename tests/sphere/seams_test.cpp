#include "support/catch.h"
#include "support/scenes.h"
#include "support/workspace.h"

namespace pbrbake::test {
namespace {

constexpr int side = 32;

Image wavy_cube() {
  return paint(Shape::cube, side, [](Vec3 d) {
    return Vec3{1.1 + std::sin(4 * d.x + 3 * d.y), 1.1 + std::sin(5 * d.y + 2 * d.z + 1),
                1.1 + std::sin(3 * d.z - 4 * d.x)};
  });
}

/// The error or the warnings for a cube whose texel at {face, x, y} is that of a sound one at
/// `from` of those.
template <typename From>
std::string warnings_for(From from, const Image& sound = wavy_cube(),
                         const LoadOptions& options = {}) {
  Image faces(side, 6 * side);
  for (int row = 0; row < 6 * side; ++row) {
    for (int x = 0; x < side; ++x) {
      const std::array<int, 3> at = from(row / side, x, row % side);
      std::copy_n(sound.texel(at[1], at[0] * side + at[2]), 3, faces.texel(x, row));
    }
  }
  const Workspace here;
  save(here / "a.exr", as_texture(Shape::cube, faces));
  Listener listener;
  const std::string error =
      error_of([&] { return load_texture({here / "a.exr"}, options, listener.context()); });
  return error + listener.warnings;
}

std::array<int, 3> in_place(int face, int x, int y) {
  return {face, x, y};
}

TEST_CASE("faces that do not meet get a message that says how they would") {
  constexpr int last = side - 1;
  CHECK_THAT(
      warnings_for([](int f, int x, int y) { return std::array{f / 2 == 1 ? f ^ 1 : f, x, y}; }),
      says("8 of the cube's 12 edges") && says("would if +Y and -Y were swapped."));
  CHECK_THAT(
      warnings_for([](int f, int x, int y) { return std::array{f / 2 == 2 ? f ^ 1 : f, x, y}; }),
      says("would if +Z and -Z were swapped."));
  // Flipping every face is a mirror image of swapping two, so either cures it.
  CHECK_THAT(warnings_for([](int f, int x, int y) { return std::array{f, x, last - y}; }),
             says("every face were flipped upside down"));
  CHECK_THAT(warnings_for([](int f, int x, int y) {
               return f == 2 ? std::array{f, y, last - x} : std::array{f, x, y};
             }),
             says("would if +Y were turned by 90 degrees anticlockwise."));
  CHECK_THAT(warnings_for([](int f, int x, int y) {
               return f / 2 == 1 ? std::array{f, last - x, last - y} : std::array{f, x, y};
             }),
             says("would if +Y and -Y were turned by 180 degrees."));
  CHECK_THAT(
      warnings_for([](int f, int x, int y) { return std::array{f < 3 ? (f + 1) % 3 : f, x, y}; }),
      says("if +Y +X -X were taken as +X -X +Y"));
}

TEST_CASE("sound cubes, noise and plain test colours get no warning about their seams") {
  CHECK(warnings_for(in_place).empty());
  CHECK(warnings_for(in_place, noise(side, 6 * side)).empty());
  CHECK(warnings_for([](int f, int, int) { return std::array{f, 9, 9}; }).empty());
}

TEST_CASE("faces that meet in no order are refused, unless their layout is given") {
  const auto middles = [](int f, int x, int y) { return std::array{f, 8 + x / 2, 8 + y / 2}; };
  CHECK_THAT(warnings_for(middles), says("No other order or flip"));
  CHECK(warnings_for(middles, wavy_cube(), {Layout::hcross}).empty());
}

}  // namespace
}  // namespace pbrbake::test
