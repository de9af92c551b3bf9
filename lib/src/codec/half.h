#pragma once

#include <bit>
#include <cstdint>

#include "core/float4.h"

namespace pbrbake {

inline constexpr float max_half = 65504;
inline constexpr float least_normal_half = 0x1p-14F;

using Half4 = std::uint16_t __attribute__((vector_size(8)));

/// Rounds to the nearest half, ties to even. Values are kept within 0..max_half, and NaN becomes 0.
inline Half4 half_from_float(Float4 value) {
  value = min4(max4(value, Float4{}), splat(max_half));
  const auto bits = std::bit_cast<Int4>(value);
  // Adding ½ leaves a subnormal half's bits, correctly rounded, at the bottom of a float.
  const Int4 subnormal = std::bit_cast<Int4>(value + 0.5F) - std::bit_cast<Int4>(splat(0.5F));
  const Int4 normal = (bits - ((127 - 15) << 23) + 0xFFF + ((bits >> 13) & 1)) >> 13;
  return __builtin_convertvector(value < least_normal_half ? subnormal : normal, Half4);
}

inline float float_from_half(std::uint16_t half) {
  const std::uint32_t sign = (half & 0x8000U) << 16;
  const std::uint32_t magnitude = half & 0x7FFFU;
  if (magnitude < 0x400) return (sign != 0 ? -0x1p-24F : 0x1p-24F) * static_cast<float>(magnitude);
  const std::uint32_t bias = magnitude >= 0x7C00 ? 255 - 31 : 127 - 15;
  return std::bit_cast<float>(sign | ((magnitude << 13) + (bias << 23)));
}

}  // namespace pbrbake
