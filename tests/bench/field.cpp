// Prints the median milliseconds of a 128³ field of 100,000 triangles, on one thread and on all.

#include <fmt/core.h>

#include "bench/timing.h"
#include "support/rooms.h"

int main() {
  using namespace pbrbake;
  // A knobbly ring, stretched to fill a cube.
  Mesh mesh = test::torus_mesh(1, 0.5, 400, 125);
  for (auto& [x, y, z] : mesh.vertices) y = 2.8F * y + 0.1F * std::sin(9 * x) * std::sin(7 * z);
  const auto on = [&](int threads) {
    return [&, threads] {
      static_cast<void>(distance_field(mesh, {.size = 128}, {.threads = threads}));
    };
  };
  const std::vector<double> seconds = test::median_seconds({on(1), on(0)}, 3);
  const Volume field = distance_field(mesh, {.size = 128});
  fmt::print("  {:<42} {:8.0f} {:8.0f}\n",
             fmt::format("{}x{}x{}, {} triangles", field.slices.width(),
                         field.slices.height() / field.grid.slices, field.grid.slices,
                         mesh.triangles.size()),
             1e3 * seconds[0], 1e3 * seconds[1]);
}
