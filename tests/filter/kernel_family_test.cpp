#include "filter/exact_filter.h"
#include "filter/tree_filter.h"
#include "sphere/cube.h"
#include "sphere/statistics.h"
#include "support/catch.h"
#include "support/scenes.h"

namespace pbrbake::test {
namespace {

// A copy of a family is a new one to the filters, so it takes their plain code.
TEST_CASE("a kernel family without vector code filters as one with it does") {
  const Environment source(Shape::panorama, noise(64, 32));
  const Statistics light = measure_radiance(source, {});
  for (const KernelFamily* family : {&cosine_family, &ggx_family}) {
    const KernelFamily copy = *family;
    const LevelGrid grid(Shape::cube, 8);
    std::array cubes = {grid.blank_image(), grid.blank_image()};
    std::array<Vec3, 2> exact;
    for (int i = 0; i < 2; ++i) {
      const Kernel kernel{i == 0 ? family : &copy, 20};
      const LevelJob job{kernel, grid, &cubes.at(i)};
      filter_with_tree(source, {}, {&job, 1}, {});
      exact.at(i) =
          convolve_exactly(source, light, kernel, std::array{Vec3{0.6, 0, 0.8}}, {}).at(0);
    }
    CHECK(length(exact[0] - exact[1]) < 1e-9 * length(exact[0]));
    for (std::size_t at = 0; at < cubes[0].values().size(); ++at)
      CHECK_THAT(cubes[1].values()[at], near(cubes[0].values()[at], 1e-3));
  }
}

}  // namespace
}  // namespace pbrbake::test
