#pragma once

#include <optional>

#include "pbrbake/prefilter.h"

namespace pbrbake {

/// The weight K(c) of light at cosine c from the output direction. K(1) = 1, and K = 0 for c ≤ 0,
/// beyond the horizon.
class Kernel {
 public:
  /// K = c^exponent
  static Kernel cosine(double exponent) { return {false, exponent}; }
  /// K = c / (1 + sharpness·(1 − c))², which is the GGX lobe with sharpness (1 − α²)/2α².
  static Kernel ggx(double alpha) { return {true, (1 - alpha * alpha) / (2 * alpha * alpha)}; }

  [[nodiscard]] bool is_ggx() const { return ggx_; }
  /// The exponent of a cosine lobe, or the sharpness of GGX.
  [[nodiscard]] double sharpness() const { return sharpness_; }

  [[nodiscard]] double operator()(double c) const { return c > 0 ? derivative(0, c) : 0; }
  /// With respect to c, for c > 0.
  [[nodiscard]] double derivative(int order, double c) const;
  /// Over the sphere.
  [[nodiscard]] double integral() const;
  /// The standard deviation, in radians, of the bell with the same peak; 1 at most.
  [[nodiscard]] double width() const;
  /// Whether K meets the horizon with a kink or a step that a Taylor series cannot follow.
  [[nodiscard]] bool has_horizon() const { return ggx_ || sharpness_ < 4; }

 private:
  Kernel(bool ggx, double sharpness) : ggx_(ggx), sharpness_(sharpness) {}

  bool ggx_;
  double sharpness_;
};

/// Unset for a mirror.
[[nodiscard]] std::optional<Kernel> kernel_for(Lobe lobe, const LevelGloss& gloss);

}  // namespace pbrbake
