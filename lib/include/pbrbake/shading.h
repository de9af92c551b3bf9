#pragma once

/// Conversions between the ways of saying how glossy and how reflective a surface is.
/// Each throws Error for an argument that has no meaning, such as a negative power.
namespace pbrbake {

/// Blinn power = 2^(scale·smoothness + bias).
struct GlossRange {
  double scale = 10;
  double bias = 1;
};

[[nodiscard]] double blinn_power_from_smoothness(double smoothness, GlossRange range = {});
/// Leaves 0..1 for a power outside the range.
[[nodiscard]] double smoothness_from_blinn_power(double blinn_power, GlossRange range = {});

/// A Blinn power is divided by 4 to give the Phong lobe of the same width. That is the limit for
/// sharp lobes, and the filters use it. The `fitted` divisor is a cubic in 1/power that also
/// follows wide lobes, and needs a Blinn power of 1 or more.
[[nodiscard]] double phong_power_from_blinn_power(double blinn_power, bool fitted = false);
[[nodiscard]] double blinn_power_from_phong_power(double phong_power, bool fitted = false);

/// α = √(2/(power + 2)). Perceptual roughness is √α.
[[nodiscard]] double ggx_alpha_from_blinn_power(double blinn_power);
[[nodiscard]] double blinn_power_from_ggx_alpha(double alpha);

inline constexpr double air_ior = 1;
inline constexpr double water_ior = 1.33;

/// Reflectance at normal incidence, seen from a medium of index `outside_ior`. The extinction of a
/// non-metal is 0.
[[nodiscard]] double f0_from_index(double ior, double extinction = 0, double outside_ior = air_ior);

/// The sRGB transfer function, on 0..1.
[[nodiscard]] double srgb_from_linear(double linear);
[[nodiscard]] double linear_from_srgb(double srgb);

}  // namespace pbrbake
