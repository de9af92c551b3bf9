#pragma once

#include <bit>
#include <cstdint>

#include "platform/float4.h"

namespace pbrbake {

inline constexpr float max_half = 65504;
inline constexpr float least_normal_half = 0x1p-14F;

using Half4 = std::uint16_t __attribute__((vector_size(8)));

/// The nearest float of five exponent bits and `mantissa` more, ties to even. `value` is within its
/// range.
template <int mantissa>
Int4 small_float_bits(Float4 value) {
  constexpr int dropped = 23 - mantissa;
  // Adding this leaves a subnormal's bits, correctly rounded, at the bottom of a float.
  const Float4 carrier = splat(least_normal_half * (1 << dropped));
  const Int4 subnormal = std::bit_cast<Int4>(value + carrier) - std::bit_cast<Int4>(carrier);
  const auto bits = std::bit_cast<Int4>(value);
  const Int4 normal =
      (bits - ((127 - 15) << 23) + ((1 << (dropped - 1)) - 1) + ((bits >> dropped) & 1)) >> dropped;
  return value < least_normal_half ? subnormal : normal;
}

/// Values are kept within 0..max_half, and NaN becomes 0.
inline Half4 half_from_float(Float4 value) {
  return __builtin_convertvector(small_float_bits<10>(min4(max4(value, Float4{}), splat(max_half))),
                                 Half4);
}

/// Values are kept within max_half either way. NaN and −0 become 0.
inline Half4 signed_half_from_float(Float4 value) {
  return half_from_float(abs4(value)) | __builtin_convertvector((value < 0) & 0x8000, Half4);
}

inline float float_from_half(std::uint16_t half) {
  const std::uint32_t sign = (half & 0x8000U) << 16;
  const std::uint32_t magnitude = half & 0x7FFFU;
  if (magnitude < 0x400) return (sign != 0 ? -0x1p-24F : 0x1p-24F) * static_cast<float>(magnitude);
  const std::uint32_t bias = magnitude >= 0x7C00 ? 255 - 31 : 127 - 15;
  return std::bit_cast<float>(sign | ((magnitude << 13) + (bias << 23)));
}

}  // namespace pbrbake
