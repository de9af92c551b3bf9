#pragma once

#include <array>
#include <optional>
#include "core/vector.h"

namespace pbrbake {

/// x and y of red, green, blue and white.
using Primaries = std::array<float, 8>;

/// Takes linear RGB to Rec. 709's, with white adapted by Bradford's method. XYZ keeps its colours.
/// Unset for Rec. 709 itself, for Radiance's near copy of it, and for numbers that mean nothing.
[[nodiscard]] std::optional<Mat3> rec709_from(const Primaries& primaries);

}  // namespace pbrbake
