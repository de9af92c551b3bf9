#pragma once

#include "codec/uastc_ends.h"

/// The layout of a block of UASTC HDR 4×4, by Binomial's specification. It is ASTC with one weight
/// for each texel and one or two lines, so that BC6H can say nearly the same.
namespace pbrbake {

/// How a block spends its bits.
struct UastcForm {
  int regions;
  /// As in EndMode.
  bool grey;
  /// The number of places along a line.
  int levels;

  [[nodiscard]] constexpr int numbers_per_line() const { return grey ? 4 : 6; }
  [[nodiscard]] constexpr int header_bits() const { return regions == 1 ? 17 : 29; }
  /// The ends get the bits that are left. 0 levels if the format does not allow this form.
  [[nodiscard]] constexpr IntegerRange end_range() const {
    const int room = 128 - header_bits() - IntegerRange{levels}.bits_of(16);
    for (const int count : {256, 192, 128, 80, 64, 40}) {
      if (IntegerRange{count}.bits_of(regions * numbers_per_line()) <= room)
        return {regions == 2 && levels > (grey ? 8 : 4) ? 0 : count};
    }
    return {0};
  }
};

struct UastcPartition {
  /// ASTC's name for it, or 0 if ASTC has none like it.
  int seed = 0;
  /// Its first region is BC6H's second.
  bool swapped = false;
};
/// In the order of BC6H's.
inline constexpr std::array<UastcPartition, bc6h_partition_count> uastc_partitions = {
    {{28},        {20},        {16, true}, {29},        {91, true},  {9},
     {107, true}, {72, true},  {149},      {204, true}, {50},        {114, true},
     {496, true}, {17, true},  {78},       {39, true},  {},          {252, true},
     {828, true}, {43},        {156},      {116},       {210, true}, {476, true},
     {273},       {684, true}, {359},      {},          {},          {246, true}}};

struct UastcBlock {
  UastcForm form{};
  /// BC6H's number for it.
  int partition = 0;
  /// For each of BC6H's regions, as `pack_ends` gives them.
  std::array<std::array<std::uint8_t, 6>, 2> ends{};
  /// Each texel's place, counted from the dark end.
  std::array<std::uint8_t, 16> steps{};
};

/// Both give the low and the high 64 bits.
[[nodiscard]] std::array<std::uint64_t, 2> pack_uastc(const UastcBlock& block);
/// A block of one colour, whose channels are ASTC's logarithms in 16 bits.
[[nodiscard]] std::array<std::uint64_t, 2> pack_flat_uastc(Int4 colour);

/// A block that the format does not allow is NaN, as an invalid one is in ASTC.
[[nodiscard]] BlockTexels decode_uastc(const std::uint8_t* bytes);

}  // namespace pbrbake
