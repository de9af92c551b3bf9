#pragma once

#include <array>
#include <span>
#include <vector>

#include "core/vector.h"
#include "filter/kernel.h"
#include "pbrbake/texture.h"

namespace pbrbake {

/// The convolution at each unit direction, as RGB, by brute force in double precision. `light` is
/// the source's statistics.
[[nodiscard]] std::vector<Vec3> convolve_exactly(const Environment& source, const Statistics& light,
                                                 const Kernel& kernel,
                                                 std::span<const Vec3> directions,
                                                 const Context& context);

/// Quadrature points: their directions, and radiance times weight.
struct alignas(64) PointBlock {
  static constexpr int side = 16;
  static constexpr int count = side * side;
  std::array<std::array<double, count>, 3> direction;
  std::array<std::array<double, count>, 3> energy;
};

/// Returns Σ K(direction·point)·energy as RGB, in double precision.
using ExactSum = Vec3(const Kernel& kernel, const PointBlock& points, Vec3 direction);

/// The version for this CPU.
[[nodiscard]] ExactSum* choose_exact_sum();

}  // namespace pbrbake
