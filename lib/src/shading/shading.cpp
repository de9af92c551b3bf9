// The shading model is that of Lagarde and Harduin, "The Art and Rendering of Remember Me"
// (GDC Europe 2013).

#include "pbrbake/shading.h"

#include <cmath>

#include "core/colour.h"
#include "core/maths.h"
#include "core/option_ranges.h"
#include "core/report.h"

namespace pbrbake {
namespace {

void require_at_least(double value, double least, std::string_view what) {
  if (!std::isfinite(value) || value < least) {
    fail(Fault::bad_option, "{} is {:g}, but must be {:g} or more", what, value, least);
  }
}

void require_positive(double value, std::string_view what) {
  if (!std::isfinite(value) || value <= 0)
    fail(Fault::bad_option, "{} is {}, but must be above 0", what, value);
}

void check(GlossRange range) {
  require_positive(range.scale, "the gloss scale");
  if (!(std::abs(range.bias) + range.scale < 1000)) {
    fail(Fault::bad_option, "a gloss scale of {} and bias of {} give no finite power", range.scale,
         range.bias);
  }
}

double fitted_divisor(double blinn_power) {
  const double x = 1 / blinn_power;
  return 4.00012 + x * (1.22792 + x * (0.728329 - x * 0.624042));
}

}  // namespace

double blinn_power_from_smoothness(double smoothness, GlossRange range) {
  check(range);
  check_range("the smoothness", smoothness, zero_to_one);
  return maths::exp2(range.scale * smoothness + range.bias);
}

double smoothness_from_blinn_power(double blinn_power, GlossRange range) {
  check(range);
  require_positive(blinn_power, "the Blinn power");
  return (maths::log2(blinn_power) - range.bias) / range.scale;
}

double phong_power_from_blinn_power(double blinn_power, bool fitted) {
  require_at_least(blinn_power, 0, "the Blinn power");
  if (fitted) require_at_least(blinn_power, 1, phrase("for <fit>, the Blinn power"));
  return blinn_power / (fitted ? fitted_divisor(blinn_power) : 4);
}

double blinn_power_from_phong_power(double phong_power, bool fitted) {
  require_at_least(phong_power, fitted ? 1 / fitted_divisor(1) : 0, "the Phong power");
  if (!fitted) return 4 * phong_power;
  // The divisor changes so slowly that each round gains at least half a digit.
  double blinn_power = 5 * phong_power;
  for (int round = 0; round < 40; ++round) blinn_power = phong_power * fitted_divisor(blinn_power);
  return blinn_power;
}

double ggx_alpha_from_blinn_power(double blinn_power) {
  require_at_least(blinn_power, 0, "the Blinn power");
  return std::sqrt(2 / (blinn_power + 2));
}

double blinn_power_from_ggx_alpha(double alpha) {
  if (!(alpha > 0 && alpha <= 1))
    fail(Fault::bad_option, "GGX alpha is {}, but must be above 0 and at most 1", alpha);
  return 2 / (alpha * alpha) - 2;
}

double f0_from_index(double ior, double extinction, double outside_ior) {
  require_positive(ior, "the index of refraction");
  require_at_least(extinction, 0, "the extinction");
  require_positive(outside_ior, "the outside index of refraction");
  const double amplitude =
      maths::hypot(ior - outside_ior, extinction) / maths::hypot(ior + outside_ior, extinction);
  return amplitude * amplitude;
}

double srgb_from_linear(double linear) {
  return srgb_encode(linear);
}

double linear_from_srgb(double srgb) {
  return srgb_decode(srgb);
}

}  // namespace pbrbake
