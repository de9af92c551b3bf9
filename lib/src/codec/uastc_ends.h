#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <string_view>

#include "codec/integer_sequence.h"

/// The two ends of a line in ASTC's endpoint modes 11 and 7, as the Khronos Data Format
/// Specification gives them. A channel has 12 bits, of which 128 steps make a stop.
namespace pbrbake {

/// Transcoders refuse a block with an end above this, which stands for `max_uastc`.
inline constexpr int largest_uastc_end = 3967;
inline constexpr float max_uastc = 65216;
/// Ends are coarse beside a sun, and keep its light only if they have room to be rounded up.
inline constexpr float uastc_ceiling = 49152;

/// One way to share some bytes among as many fields.
///
/// A free line has six. `a` is the largest channel of the bright end, and `b` and `B` say how far
/// the others lie below it. The dark end lies `c` lower, and the others `d` and `D` lower still. A
/// grey line has one hue. `r`, `g` and `b` give its bright end likewise, and `s` the drop.
struct EndMode {
  struct Bit {
    int field = 0;
    int place = 0;
  };
  /// The field that names the mode and the largest channel.
  static constexpr int marker = 6;

  int shift;
  /// Its fields are channels, and not differences.
  bool direct;
  /// Each byte starts with the lowest bits of its own field, and these follow.
  std::array<std::array<Bit, 3>, 6> upper{};
  std::array<int, 6> own_bits = {8, 8, 8, 8, 8, 8};
  /// Of each field.
  std::array<int, 7> bits{};

  /// `layout` has each byte's upper bits, as a field and a place in hexadecimal.
  constexpr EndMode(int step_bits, std::string_view layout, bool is_direct = false)
      : shift(step_bits), direct(is_direct) {
    const std::string_view names = std::ranges::count(layout, ',') == 5 ? "acbBdDm" : "rgbs  m";
    for (std::size_t at = 0, byte = 0; at < layout.size(); ++at) {
      if (layout[at] == ',') {
        ++byte;
        continue;
      }
      const auto field = static_cast<int>(names.find(layout[at]));
      const auto place = static_cast<int>(std::string_view("0123456789AB").find(layout[++at]));
      upper[byte][8 - own_bits[byte]--] = {field, place};
      ++bits[field];
    }
    for (int field = 0; field < marker; ++field) bits[field] += own_bits[field];
  }

  /// In a channel's steps.
  [[nodiscard]] constexpr int largest(int field) const { return ((1 << bits[field]) - 1) << shift; }
};

inline constexpr auto free_end_modes = std::to_array<EndMode>({
    {3, ",a8m0,b6m1,B6m2,d5d6m3,D5D6m4"},
    {3, ",a8m0,b6m1,B6m2,d5b7m3,D5B7m4"},
    {2, ",a8m0,a9m1,c6m2,d5d6m3,D5D6m4"},
    {2, ",a8m0,b6m1,B6m2,d5a9m3,D5c6m4"},
    {1, ",a8m0,b6m1,B6m2,a9b7m3,aAB7m4"},
    {1, ",a8m0,a9m1,aAm2,d5c7m3,D5c6m4"},
    {0, ",a8m0,b6m1,B6m2,a9aBm3,aAc6m4"},
    {0, ",a8m0,a9m1,aAm2,d5aBm3,D5c6m4"},
    {4, ",,,,m3,m4", true},
});
inline constexpr auto grey_end_modes = std::to_array<EndMode>({
    {1, "m0m1,r8r9m2,rAr7m3,s5s6r6"},
    {1, "m0m1,g5r8m2,b5r7m3,r9rAr6"},
    {2, "m0m1,r8r9m2,r6r7m3,s5s6s7"},
    {3, "m0m1,g5r8m2,b5r7m3,s5s6r6"},
    {4, "m0m1,g5g6m2,b5b6m3,s5r7r6"},
    {5, "m0m1,g5g6m2,b5b6m3,s5s6r6", true},
});

/// The dark end, and the bright one.
using UastcEnds = std::array<Int4, 2>;

/// `numbers` are a line's part of its block's sequence: six for a free line, and four for a grey.
[[nodiscard]] UastcEnds unpack_ends(IntegerRange range, std::span<const std::uint8_t> numbers);

/// Fills `numbers` with the line in this mode that is nearest to `wanted`, and returns that line.
[[nodiscard]] UastcEnds pack_ends(IntegerRange range, int mode, std::array<Float4, 2> wanted,
                                  std::span<std::uint8_t> numbers);

}  // namespace pbrbake
