#pragma once

#include <optional>

#include "pbrbake/irradiance.h"

/// The window against ringing, from Sloan, "Deringing Spherical Harmonics" (2017).
namespace pbrbake {

[[nodiscard]] Harmonics windowed(Harmonics harmonics, double width);

/// The widest window, up to `limit`, that leaves no normal with negative light. Unset means none.
[[nodiscard]] std::optional<double> widest_safe_window(const Harmonics& harmonics,
                                                       std::optional<double> limit);

}  // namespace pbrbake
