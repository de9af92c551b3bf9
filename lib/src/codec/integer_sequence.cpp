#include "codec/integer_sequence.h"

namespace pbrbake {
namespace {

using Digits = std::array<int, 5>;

constexpr Digits ternary_digits(int code) {
  const bool fourth_is_two = (code >> 2 & 7) == 7 || (code >> 5 & 3) == 3;
  const int rest = (code >> 2 & 7) == 7 ? (code >> 5) << 2 | (code & 3) : code & 31;
  const int last = fourth_is_two ? 2 : code >> 7;
  const int fourth = (code >> 2 & 7) == 7 ? 2 : fourth_is_two ? code >> 7 : code >> 5 & 3;
  if ((rest & 3) == 3) return {std::min(rest >> 2 & 3, 2), rest >> 4, 2, fourth, last};
  if ((rest >> 2 & 3) == 3) return {rest & 3, 2, 2, fourth, last};
  return {rest & 3, rest >> 2 & 3, rest >> 4, fourth, last};
}

constexpr Digits quinary_digits(int code) {
  const bool marked = (code >> 1 & 3) == 3;
  if (marked && code >> 5 == 0) return {4, 4, (code & 1) != 0 ? 4 : code >> 3};
  const int rest = marked ? (code & 0x19) | (~code >> 5 & 3) << 1 : code & 31;
  const int last = marked ? 4 : code >> 5;
  return (rest & 7) == 5 ? Digits{rest >> 3, 4, last} : Digits{rest & 7, rest >> 3, last};
}

/// The numbers whose top digits share a code.
struct DigitGroup {
  std::size_t count = 1;
  /// How many bits of the code follow each number's low bits.
  Digits shares{};
  std::array<Digits, 256> digits{};
  /// By the digits as one number. It has the least code, whose top bits are 0 if the last digits
  /// are, so that a group may be cut short.
  std::array<std::uint8_t, 243> codes{};
};

constexpr DigitGroup digit_group(int base) {
  DigitGroup group = base == 3 ? DigitGroup{5, {2, 2, 1, 2, 1}} : DigitGroup{3, {3, 2, 2}};
  for (int code = base == 3 ? 255 : 127; code >= 0; --code) {
    group.digits[code] = base == 3 ? ternary_digits(code) : quinary_digits(code);
    int number = 0;
    for (int i = 4; i >= 0; --i) number = number * base + group.digits[code][i];
    group.codes[number] = static_cast<std::uint8_t>(code);
  }
  return group;
}

/// By half the base.
constexpr std::array digit_groups = {DigitGroup{}, digit_group(3), digit_group(5)};

}  // namespace

BlockBits pack_sequence(IntegerRange range, std::span<const std::uint8_t> numbers) {
  const DigitGroup& group = digit_groups[range.base() / 2];
  const int low = range.low_bits();
  BlockBits bits = 0;
  for (int used = 0; !numbers.empty();) {
    const std::size_t count = std::min(group.count, numbers.size());
    int digits = 0;
    for (std::size_t i = count; i-- > 0;) digits = digits * range.base() + (numbers[i] >> low);
    std::uint64_t word = 0;
    int filled = 0;
    for (int i = 0, code = group.codes[digits]; i < static_cast<int>(count); ++i) {
      const int share = code & ((1 << group.shares[i]) - 1);
      word |= static_cast<std::uint64_t>(share << low | (numbers[i] & ((1 << low) - 1))) << filled;
      code >>= group.shares[i];
      filled += low + group.shares[i];
    }
    bits |= BlockBits{word} << used;
    used += filled;
    numbers = numbers.subspan(count);
  }
  return bits;
}

void unpack_sequence(IntegerRange range, BlockBits bits, std::span<std::uint8_t> numbers) {
  const DigitGroup& group = digit_groups[range.base() / 2];
  const int low = range.low_bits();
  while (!numbers.empty()) {
    const std::size_t count = std::min(group.count, numbers.size());
    int code = 0;
    int known = 0;
    for (std::size_t i = 0; i < count; known += group.shares[i++]) {
      numbers[i] = static_cast<std::uint8_t>(bits & ((1 << low) - 1));
      code |= (static_cast<int>(bits >> low) & ((1 << group.shares[i]) - 1)) << known;
      bits >>= low + group.shares[i];
    }
    for (std::size_t i = 0; i < count; ++i)
      numbers[i] |= static_cast<std::uint8_t>(group.digits[code][i] << low);
    numbers = numbers.subspan(count);
  }
}

}  // namespace pbrbake
