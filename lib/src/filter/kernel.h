#pragma once

#include <optional>

#include "pbrbake/prefilter.h"

namespace pbrbake {

/// A family of kernels K(c), which differ in one number: their sharpness s.
struct KernelFamily {
  /// With respect to c, for c > 0. The order 0 is K itself.
  double (*derivative)(double s, int order, double c);
  /// Over the sphere.
  double (*integral)(double s);
  /// The standard deviation, in radians, of the bell that curves as K does at its peak; 1 at most.
  double (*width)(double s);
  /// The most by which log K changes per radian, from `near` to `far` radians out.
  double (*steepness)(double s, double near, double far);
  /// K meets the horizon as c to this power does.
  double (*horizon_power)(double s);
  /// Its derivatives grow without bound towards the horizon.
  bool has_pole;
  /// They grow without bound towards the middle, c = 1.
  bool has_cusp = false;
  /// The error that one node may add, that of interpolating across a tile, and the light that may
  /// be dropped, as shares of the darkest value in the tile.
  float tolerance;
  float tile_tolerance;
  float drop_tolerance;
};

/// K = c^s
extern const KernelFamily cosine_family;
/// K = c / (1 + s·(1 − c))², which is the GGX lobe with s = (1 − α²)/2α².
extern const KernelFamily ggx_family;
/// K = c·(1 − c)^s, which is the Charlie lobe with s = 1/2α.
extern const KernelFamily charlie_family;

/// The weight K(c) of light at cosine c from the output direction. K is at most 1, and is 0 for
/// c ≤ 0, beyond the horizon.
struct Kernel {
  const KernelFamily* family;
  double sharpness;

  [[nodiscard]] double operator()(double c) const { return c > 0 ? derivative(0, c) : 0; }
  [[nodiscard]] double derivative(int order, double c) const {
    return family->derivative(sharpness, order, c);
  }
  [[nodiscard]] double integral() const { return family->integral(sharpness); }
  [[nodiscard]] double width() const { return family->width(sharpness); }
  [[nodiscard]] double steepness(double near, double far) const {
    return family->steepness(sharpness, near, far);
  }
  /// Whether K meets the horizon with a kink or a step that a Taylor series cannot follow.
  [[nodiscard]] bool has_horizon() const { return family->horizon_power(sharpness) < 4; }
};

/// Whether a lobe's levels have a roughness from a ramp, and not a specular power.
[[nodiscard]] bool has_roughness(Lobe lobe);

/// Unset for a mirror.
[[nodiscard]] std::optional<Kernel> kernel_for(Lobe lobe, const LevelGloss& gloss);

}  // namespace pbrbake
