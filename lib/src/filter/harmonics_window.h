#pragma once

#include <optional>

#include "pbrbake/irradiance.h"

/// The window against ringing, from Sloan, "Deringing Spherical Harmonics" (2017).
namespace pbrbake {

[[nodiscard]] Harmonics windowed(Harmonics harmonics, double width);

/// The widest window, up to `limit`, that leaves no normal with negative light. Unset means none.
[[nodiscard]] std::optional<double> widest_safe_window(const Harmonics& harmonics,
                                                       std::optional<double> limit);

/// Throws Error for a width below 1.
void check_window(std::optional<double> width);

/// With the window that the options ask for.
[[nodiscard]] Harmonics with_window(const Harmonics& harmonics, const HarmonicsOptions& options);

}  // namespace pbrbake
