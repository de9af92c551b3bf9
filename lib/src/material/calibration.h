#pragma once

#include "material/macbeth_chart.h"
#include "pbrbake/calibrate.h"

namespace pbrbake {

/// `codes` is the photograph as it is stored, if its values end at 0 and 1. Throws Error if too few
/// patches are left to fit.
[[nodiscard]] Calibration fit_macbeth_chart(const Image& photograph, const Homography& place,
                                            const Image* codes, bool with_matrix);

/// RGB, and alpha if it has any. What would be negative is 0.
[[nodiscard]] Image calibrated(const Image& photograph, const Calibration& calibration,
                               const Context& context);

/// The photograph with an outline round each sample, crossed out in magenta if it was left out.
[[nodiscard]] Image with_samples_drawn(const Image& photograph, const Homography& place,
                                       const Calibration& calibration);

}  // namespace pbrbake
