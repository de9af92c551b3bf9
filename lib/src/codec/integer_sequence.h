#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <span>

#include "codec/bc6h_block.h"

/// How ASTC stores numbers whose range is no power of two, by the Khronos Data Format
/// Specification. The top digits of five numbers in base 3 share 8 bits, or of three in base 5, 7.
namespace pbrbake {

struct IntegerRange {
  /// 1, 3 or 5 times a power of two.
  int levels;

  [[nodiscard]] constexpr int low_bits() const { return std::countr_zero(0U + levels); }
  [[nodiscard]] constexpr int base() const { return levels >> low_bits(); }
  [[nodiscard]] constexpr int bits_of(int count) const {
    const int digits = base() == 3 ? (8 * count + 4) / 5 : base() == 5 ? (7 * count + 2) / 3 : 0;
    return count * low_bits() + digits;
  }
};

[[nodiscard]] BlockBits pack_sequence(IntegerRange range, std::span<const std::uint8_t> numbers);
void unpack_sequence(IntegerRange range, BlockBits bits, std::span<std::uint8_t> numbers);

}  // namespace pbrbake
