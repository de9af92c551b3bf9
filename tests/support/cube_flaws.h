#pragma once

#include "pbrbake/image.h"

namespace pbrbake::test {

/// What the eye notices in a compressed cube. Each is an RMS of relative errors.
struct CubeFlaws {
  double error = 0;
  /// Of green less the mean of red and blue: a cast towards green or purple.
  double tint = 0;
  /// Of the step between the two texels on either side of an edge of the cube...
  double seam = 0;
  /// ...and of a border between blocks within a face.
  double block_border = 0;
  /// Not an RMS: the share by which the whole cube has too much light.
  double light = 0;
};

/// What lies above `ceiling` counts as clipped, and not as an error. Errors are relative to the
/// source plus `floor`.
[[nodiscard]] CubeFlaws find_flaws(const Image& decoded, const Image& source, double ceiling,
                                   double floor);

}  // namespace pbrbake::test
