// The layout and the tables are those of Khronos's ARB_texture_compression_bptc.

#include <bit>

#include "codec/bc6h_block.h"

namespace pbrbake {
namespace {

/// All but `regions` and `shared` count bits.
struct Mode {
  int regions;
  int partition;
  int rotation;
  int selector;
  int colour;
  int alpha;
  /// The lowest bit of each endpoint, which its channels share.
  int low;
  /// Whether both ends of a region have the same lowest bit.
  bool shared;
  int index;
  int second_index;
};

constexpr auto modes = std::to_array<Mode>({{3, 4, 0, 0, 4, 0, 1, false, 3, 0},
                                            {2, 6, 0, 0, 6, 0, 1, true, 3, 0},
                                            {3, 6, 0, 0, 5, 0, 0, false, 2, 0},
                                            {2, 6, 0, 0, 7, 0, 1, false, 2, 0},
                                            {1, 0, 2, 1, 5, 6, 0, false, 2, 3},
                                            {1, 0, 2, 0, 7, 8, 0, false, 2, 2},
                                            {1, 0, 0, 0, 7, 7, 1, false, 4, 0},
                                            {2, 6, 0, 0, 5, 5, 1, false, 2, 0}});

constexpr auto more_halves = std::to_array<BlockPartition>(
    {{0xAAAA, 15}, {0xF0F0, 15}, {0x5A5A, 6},  {0x33CC, 8},  {0x3C3C, 2},  {0x55AA, 8},
     {0x9696, 15}, {0xA55A, 15}, {0x73CE, 2},  {0x13C8, 8},  {0x324C, 2},  {0x3BDC, 2},
     {0x6996, 2},  {0xC33C, 15}, {0x9966, 15}, {0x0660, 6},  {0x0272, 6},  {0x04E4, 2},
     {0x4E40, 6},  {0x2720, 8},  {0xC936, 15}, {0x936C, 15}, {0x39C6, 2},  {0x639C, 2},
     {0x9336, 15}, {0x9CC6, 15}, {0x817E, 15}, {0xE718, 15}, {0xCCF0, 15}, {0x0FCC, 2},
     {0x7744, 2},  {0xEE22, 15}});

struct Regions {
  std::uint32_t of_texels;  ///< Two bits each.
  int second_anchor;
  int third_anchor;
};

constexpr auto thirds = std::to_array<Regions>(
    {{0xAA685050, 3, 15}, {0x6A5A5040, 3, 8},   {0x5A5A4200, 15, 8},  {0x5450A0A8, 15, 3},
     {0xA5A50000, 8, 15}, {0xA0A05050, 3, 15},  {0x5555A0A0, 15, 3},  {0x5A5A5050, 15, 8},
     {0xAA550000, 8, 15}, {0xAA555500, 8, 15},  {0xAAAA5500, 6, 15},  {0x90909090, 6, 15},
     {0x94949494, 6, 15}, {0xA4A4A4A4, 5, 15},  {0xA9A59450, 3, 15},  {0x2A0A4250, 3, 8},
     {0xA5945040, 3, 15}, {0x0A425054, 3, 8},   {0xA5A5A500, 8, 15},  {0x55A0A0A0, 15, 3},
     {0xA8A85454, 3, 15}, {0x6A6A4040, 3, 8},   {0xA4A45000, 6, 15},  {0x1A1A0500, 10, 8},
     {0x0050A4A4, 5, 3},  {0xAAA59090, 8, 15},  {0x14696914, 8, 6},   {0x69691400, 6, 10},
     {0xA08585A0, 8, 15}, {0xAA821414, 5, 15},  {0x50A4A450, 15, 10}, {0x6A5A0200, 15, 8},
     {0xA9A58000, 8, 15}, {0x5090A0A8, 15, 3},  {0xA8A09050, 3, 15},  {0x24242424, 5, 10},
     {0x00AA5500, 6, 10}, {0x24924924, 10, 8},  {0x24499224, 8, 9},   {0x50A50A50, 15, 10},
     {0x500AA550, 15, 6}, {0xAAAA4444, 3, 15},  {0x66660000, 15, 8},  {0xA5A0A5A0, 5, 15},
     {0x50A050A0, 15, 3}, {0x69286928, 15, 6},  {0x44AAAA44, 15, 6},  {0x66666600, 15, 8},
     {0xAA444444, 3, 15}, {0x54A854A8, 15, 3},  {0x95809580, 5, 15},  {0x96969600, 5, 15},
     {0xA85454A8, 5, 15}, {0x80959580, 8, 15},  {0xAA141414, 5, 15},  {0x96960000, 10, 15},
     {0xAAAA1414, 5, 15}, {0xA05050A0, 10, 15}, {0xA0A5A5A0, 8, 15},  {0x96000000, 13, 15},
     {0x40804080, 15, 3}, {0xA9A8A9A8, 12, 15}, {0xAAAAAA44, 3, 15},  {0x2A4A5254, 3, 8}});

Regions regions_of(const Mode& mode, std::size_t partition) {
  if (mode.regions == 1) return {};
  if (mode.regions == 3) return thirds.at(partition);
  const BlockPartition halves =
      partition < 32 ? bc6h_partitions.at(partition) : more_halves.at(partition - 32);
  Regions regions{0, halves.second_anchor, 0};
  for (int i = 0; i < 16; ++i) regions.of_texels |= (halves.second_region >> i & 1) << (2 * i);
  return regions;
}

std::array<Int4, 6> take_ends(const Mode& mode, BitReader& take) {
  std::array<Int4, 6> ends{};
  const Int4 bits = {mode.colour, mode.colour, mode.colour, mode.alpha};
  for (int c = 0; c < 4; ++c) {
    for (int end = 0; end < 2 * mode.regions; ++end) ends.at(end)[c] = take(bits[c]);
  }
  for (int end = 0, low = 0; end < 2 * mode.regions; ++end) {
    if (!mode.shared || end % 2 == 0) low = take(mode.low);
    const Int4 high = (ends.at(end) << mode.low | low) << (8 - bits - mode.low);
    ends.at(end) = high | high >> (bits + mode.low);
    if (mode.alpha == 0) ends.at(end)[3] = 255;
  }
  return ends;
}

/// Out of 64.
std::array<int, 16> take_weights(int bits, const Regions& regions, BitReader& take) {
  std::array<int, 16> weights{};
  const int last = (1 << bits) - 1;
  for (int i = 0; i < 16; ++i) {
    const bool anchor = i == 0 || i == regions.second_anchor || i == regions.third_anchor;
    weights.at(i) = (64 * take(anchor ? bits - 1 : bits) + last / 2) / last;
  }
  return weights;
}

}  // namespace

BlockTexels decode_bc7(const std::uint8_t* bytes) {
  BlockTexels texels{};
  if (bytes[0] == 0) return texels;
  BitReader take(bytes);
  take(std::countr_zero(bytes[0]) + 1);
  const Mode& mode = modes.at(std::countr_zero(bytes[0]));
  const Regions regions = regions_of(mode, take(mode.partition));
  const int rotation = take(mode.rotation);
  const bool swapped = take(mode.selector) != 0;
  const std::array<Int4, 6> ends = take_ends(mode, take);
  std::array<int, 16> colour = take_weights(mode.index, regions, take);
  std::array<int, 16> alpha =
      mode.second_index > 0 ? take_weights(mode.second_index, regions, take) : colour;
  if (swapped) std::swap(colour, alpha);
  for (std::size_t i = 0; i < 16; ++i) {
    const std::size_t from = 2 * std::size_t{regions.of_texels >> (2 * i) & 3};
    const Int4 weight = {colour[i], colour[i], colour[i], alpha[i]};
    const Int4 mixed = (ends.at(from) * (64 - weight) + ends.at(from + 1) * weight + 32) >> 6;
    Int4 codes = mixed;
    if (rotation > 0) {
      codes[3] = mixed[rotation - 1];
      codes[rotation - 1] = mixed[3];
    }
    texels[i] = __builtin_convertvector(codes, Float4) / 255;
  }
  return texels;
}

}  // namespace pbrbake
