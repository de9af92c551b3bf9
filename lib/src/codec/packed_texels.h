#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <cstring>

#include "codec/half.h"
#include "platform/float4.h"

/// Texels of four bytes. Each function rounds to nearest, clamps, and takes NaN as 0.
namespace pbrbake {

inline constexpr Float4 max_r11g11b10f = {65024, 65024, 64512, 0};
inline constexpr float max_rgb9e5 = 65408;

/// Reads `count` little-endian bytes, which need not be aligned.
template <typename Word = std::uint64_t>
Word load_word(const std::uint8_t* bytes, std::size_t count = sizeof(Word)) {
  Word word = 0;
  std::memcpy(&word, bytes, count);
  return word;
}

inline std::uint32_t r11g11b10f_from_float(Float4 rgb) {
  rgb = min4(max4(rgb, Float4{}), max_r11g11b10f);
  const Int4 eleven = small_float_bits<6>(rgb);
  return eleven[0] | eleven[1] << 11 |
         static_cast<std::uint32_t>(small_float_bits<5>(rgb)[2]) << 22;
}

/// Each channel is a half without its sign and its lowest bits.
inline Float4 float_from_r11g11b10f(std::uint32_t texel) {
  return Float4{float_from_half(texel << 4 & 0x7FF0), float_from_half(texel >> 7 & 0x7FF0),
                float_from_half(texel >> 17 & 0x7FE0), 0};
}

/// Rounds values from 0 to 2²² to whole numbers, ties to even.
inline Int4 round_to_ints(Float4 value) {
  return std::bit_cast<Int4>(value + 0x1p23F) - std::bit_cast<Int4>(splat(0x1p23F));
}

inline std::uint32_t rgb9e5_from_float(Float4 rgb) {
  rgb = min4(max4(rgb, Float4{}), splat(max_rgb9e5));
  // The largest channel, rounded to its nine bits, gives the exponent.
  const int largest = std::bit_cast<int>(max3(rgb)) + (1 << 14);
  const int exponent = std::max((largest >> 23) - 127 + 16, 0);
  const Int4 mantissas = round_to_ints(rgb * std::bit_cast<float>((127 + 24 - exponent) << 23));
  return mantissas[0] | mantissas[1] << 9 | mantissas[2] << 18 |
         static_cast<std::uint32_t>(exponent) << 27;
}

inline std::uint32_t join_bytes(Int4 codes) {
  return codes[0] | codes[1] << 8 | codes[2] << 16 | static_cast<std::uint32_t>(codes[3]) << 24;
}

inline Float4 saturate(Float4 value) {
  return min4(max4(value, Float4{}), splat(1));
}

/// The multiplier is the least that holds the largest channel.
inline std::uint32_t rgbm_from_float(Float4 rgb) {
  const Float4 roots = sqrt4(saturate(rgb)) * 255;
  const float multiplier = std::max(std::ceil(max3(roots)), 1.0F);
  Float4 codes = roots * (255 / multiplier);
  codes[3] = multiplier;
  return join_bytes(round_to_ints(codes));
}

/// Alpha is the greatest that holds the largest channel.
inline std::uint32_t rgbp_from_float(Float4 rgb) {
  const Float4 roots = sqrt4(saturate(rgb));
  const float alpha = std::min(std::floor((1 - max3(roots)) * (255 / 0.875F)), 255.0F);
  Float4 codes = min4(roots * (255 / (1 - alpha * (0.875F / 255))), splat(255));
  codes[3] = alpha;
  return join_bytes(round_to_ints(codes));
}

inline Float4 float_from_rgbm(Float4 rgbm) {
  const Float4 roots = rgbm * rgbm[3];
  return roots * roots;
}

/// The nearest 8-bit sRGB code.
[[nodiscard]] std::uint8_t srgb_code(float linear);

/// Alpha is never sRGB-encoded.
[[nodiscard]] std::uint32_t rgba8_from_float(Float4 rgba, bool srgb);

}  // namespace pbrbake
