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

/// What a Blinn power is divided by to give the Phong lobe of the same width.
enum class PhongDivisor {
  four,    ///< The limit for sharp lobes. The filters use it.
  fitted,  ///< A cubic in 1/power that also follows wide lobes. Needs a Blinn power of 1 or more.
};

[[nodiscard]] double phong_power_from_blinn_power(double blinn_power,
                                                  PhongDivisor divisor = PhongDivisor::four);
[[nodiscard]] double blinn_power_from_phong_power(double phong_power,
                                                  PhongDivisor divisor = PhongDivisor::four);

/// α = √(2/(power + 2)). Perceptual roughness is √α.
[[nodiscard]] double ggx_alpha_from_blinn_power(double blinn_power);
[[nodiscard]] double blinn_power_from_ggx_alpha(double alpha);

/// A complex index of refraction. The extinction of a non-metal is 0.
struct RefractiveIndex {
  double ior = 1.5;
  double extinction = 0;
};

inline constexpr double air_ior = 1;
inline constexpr double water_ior = 1.33;

/// Reflectance at normal incidence, seen from a medium of index `outside_ior`.
[[nodiscard]] double f0_from_index(RefractiveIndex index, double outside_ior = air_ior);

/// The sRGB transfer function, on 0..1.
[[nodiscard]] double srgb_from_linear(double linear);
[[nodiscard]] double linear_from_srgb(double srgb);

}  // namespace pbrbake
