#pragma once

#include <bit>
#include <vector>

#include "filter/kernel.h"
#include "platform/float4.h"

namespace pbrbake {

/// How fast a kernel varies, as tables for choosing nodes. Values are for the kernel scaled to
/// integrate to 1, and are the largest at the given distance or any greater one.
class ErrorModel {
 public:
  /// At four points.
  struct Bounds {
    Float4 value;
    /// Directional derivatives with respect to the light's position.
    Float4 second;
    Float4 third;
    /// Includes the lower derivatives that a cube face's distortion mixes in.
    Float4 fourth;
  };

  explicit ErrorModel(const Kernel& kernel);

  [[nodiscard]] const Kernel& kernel() const { return kernel_; }

  /// Distances are chords, 0 to 2.
  [[nodiscard]] Bounds at(Float4 distance) const {
    const Int4 bin = (std::bit_cast<Int4>(1 + distance * per_width_) - one_bits) >> bin_shift;
    return std::bit_cast<Bounds>(
        transpose(bounds_[bin[0]], bounds_[bin[1]], bounds_[bin[2]], bounds_[bin[3]]));
  }

  /// The kernel at `height` above the horizon, or a little more. Only if it has a horizon.
  [[nodiscard]] Float4 above_horizon(Float4 height) const {
    const Float4 within = min4(max4(height, splat(least_height)), splat(1));
    const Int4 bin = (one_bits - std::bit_cast<Int4>(within)) >> horizon_shift;
    return Float4{horizon_[bin[0]], horizon_[bin[1]], horizon_[bin[2]], horizon_[bin[3]]};
  }

 private:
  // The top bits of a float are a logarithm: these give 32 and 4 bins to an octave.
  static constexpr int one_bits = std::bit_cast<int>(1.0F);
  static constexpr int bin_shift = 18;
  static constexpr int horizon_shift = 21;

  static constexpr float least_height = 0x1p-24F;

  Kernel kernel_;
  float per_width_;
  std::vector<Float4> bounds_;
  std::vector<float> horizon_;
};

}  // namespace pbrbake
