#pragma once

#include <bit>
#include <vector>

#include "filter/kernel.h"

namespace pbrbake {

/// How a kernel meets the horizon: smoothly, with a kink, or with derivatives that have a pole.
enum class Horizon { none, kink, pole };

/// How fast a kernel varies, as tables for choosing nodes. Values are for the kernel scaled to
/// integrate to 1.
struct ErrorModel {
  /// The largest at one distance or any greater one.
  struct alignas(16) Bounds {
    float value;
    /// Directional derivatives with respect to the light's position.
    float second;
    float third;
    /// Includes the lower derivatives that a cube face's distortion mixes in.
    float fourth;
  };

  // The top bits of a float are a logarithm: these give 32 and 4 bins to an octave.
  static constexpr int one_bits = std::bit_cast<int>(1.0F);
  static constexpr int bin_shift = 18;
  static constexpr int horizon_shift = 21;
  static constexpr float least_height = 0x1p-24F;

  explicit ErrorModel(const Kernel& of_kernel);

  Kernel kernel;
  Horizon horizon_kind = Horizon::none;
  float per_width;
  float bin_scale;
  /// A node counts as at least this many of its radii away, since it blurs a cusp that it covers.
  float least_radii;
  float horizon_power;
  /// By the bin of 1 + distance × `bin_scale`. Distances are chords, 0 to 2.
  std::vector<Bounds> bounds;
  /// The same for that distance or any smaller one. Empty unless the lobe grows towards the
  /// horizon.
  std::vector<Bounds> nearer_bounds;
  /// The kernel by the bin of the height above the horizon, from 1 down to `least_height`, and
  /// three spare floats. Empty without a horizon.
  std::vector<float> horizon;
};

}  // namespace pbrbake
