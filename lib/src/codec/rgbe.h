#pragma once

#include <array>
#include <bit>
#include <cmath>
#include <cstdint>

#include "platform/float4.h"

/// Radiance's shared exponent (Ward, "Real Pixels", 1991). A mantissa m stands for m, not m + ½ as
/// in Radiance itself: that is how stb_image, OpenImageIO and so most engines read it, and it keeps
/// a zero channel at zero.
namespace pbrbake {

inline constexpr float max_rgbe = 0x1.FEp126F;

/// What the mantissas are multiplied by. The few exponents that would be subnormal give 0.
inline Float4 rgbe_scale(Int4 exponents) {
  return std::bit_cast<Float4>(((exponents - 9) & (exponents > 9)) << 23);
}

/// Rounds to nearest. Values are kept within 0..max_rgbe.
inline std::array<std::uint8_t, 4> rgbe_from_float(Float4 rgb) {
  rgb = min4(max4(rgb, Float4{}), splat(max_rgbe));
  const float largest = max3(rgb);
  if (largest < 1e-32F) return {};
  int exponent = 0;
  if (std::frexp(largest, &exponent) * 256 >= 255.5F) ++exponent;
  const Float4 mantissa = rgb * std::ldexp(1.0F, 8 - exponent) + 0.5F;
  return {static_cast<std::uint8_t>(mantissa[0]), static_cast<std::uint8_t>(mantissa[1]),
          static_cast<std::uint8_t>(mantissa[2]), static_cast<std::uint8_t>(exponent + 128)};
}

}  // namespace pbrbake
