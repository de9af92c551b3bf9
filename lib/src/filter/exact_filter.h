#pragma once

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

}  // namespace pbrbake
