#include "codec/bc7_block.h"

#include <bit>
#include <utility>

#include "codec/bc6h_block.h"

namespace pbrbake {
namespace {

std::array<Int4, 6> take_ends(const Bc7Mode& mode, BitReader& take) {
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
std::array<int, 16> take_weights(int bits, const BlockPartition& regions, BitReader& take) {
  std::array<int, 16> weights{};
  const int last = (1 << bits) - 1;
  for (int i = 0; i < 16; ++i) {
    const bool anchor = i == 0 || i == regions.second_anchor || i == regions.third_anchor;
    weights.at(i) = (64 * take(anchor ? bits - 1 : bits) + last / 2) / last;
  }
  return weights;
}

/// All bits of the indices of a region's texels.
std::uint64_t index_mask(int region, int bits) {
  std::uint64_t mask = 0;
  for (int i = 0; i < 16; ++i) mask |= static_cast<std::uint64_t>(region >> i & 1) << (bits * i);
  return mask * ((1 << bits) - 1);
}

/// Reverses a line if its anchor's index has the top bit. That changes no texel.
void lower_anchor(Bc7Block& block, std::size_t line, int region, int anchor, int bits) {
  if ((block.indices[line] >> (bits * anchor + bits - 1) & 1) == 0) return;
  std::swap(block.ends[2 * line], block.ends[2 * line + 1]);
  block.indices[line] ^= index_mask(region, bits);
}

/// With the mode known, the place of each field is a constant.
template <int number>
[[gnu::flatten]] BlockBits pack_bc7_mode(Bc7Block block) {
  static constexpr Bc7Mode mode = bc7_modes[number];
  const BlockPartition regions = mode.regions_in(block.variant);
  const bool swapped = mode.selector > 0 && block.variant >= 4;
  for (int r = 0; r < mode.regions; ++r) {
    lower_anchor(block, r, regions.region(r), regions.anchor(r),
                 swapped ? mode.second_index : mode.index);
  }
  if (mode.rotation > 0) {
    lower_anchor(block, 1, 0xFFFF, 0, swapped ? mode.index : mode.second_index);
    for (int end = 0; end < 2; ++end) block.ends[end] |= block.ends[2 + end] << 24;
    if (swapped) std::swap(block.indices[0], block.indices[1]);
  }

  BlockBits bits = 0;
  int used = 0;
  const auto put = [&](std::uint64_t value, int count) {
    bits |= BlockBits{value & ((std::uint64_t{1} << count) - 1)} << used;
    used += count;
  };
  put(1 << number, number + 1);
  put(block.variant, mode.partition + mode.rotation + mode.selector);
#pragma GCC unroll 24
  for (int field = 0; field < 4 * 2 * mode.regions; ++field) {
    const int channel = field / (2 * mode.regions);
    const int count = channel < 3 ? mode.colour : mode.alpha;
    if (count > 0) put(block.ends[field % (2 * mode.regions)] >> (8 * channel + 8 - count), count);
  }
  for (int end = 0; end < 2 * mode.regions && mode.low > 0; end += mode.shared ? 2 : 1)
    put(block.ends[end] >> (7 - mode.colour), 1);

  std::uint64_t indices = 0;
  for (int r = 0; r < mode.regions; ++r) indices |= block.indices[r];
  const auto [early, late] = std::minmax(regions.second_anchor, regions.third_anchor);
  for (const int anchor : {late, early}) {
    if (anchor > 0) indices = without_bit(indices, mode.index * (anchor + 1) - 1);
  }
  put(without_bit(indices, mode.index - 1), 16 * mode.index - mode.regions);
  if constexpr (mode.rotation > 0)
    put(without_bit(block.indices[1], mode.second_index - 1), 16 * mode.second_index - 1);
  return bits;
}

}  // namespace

std::array<std::uint64_t, 2> pack_bc7(const Bc7Block& block) {
  static constexpr auto versions = []<int... modes>(std::integer_sequence<int, modes...>) {
    return std::array{pack_bc7_mode<modes>...};
  }(std::make_integer_sequence<int, bc7_modes.size()>());
  const BlockBits bits = versions[block.mode](block);
  return {static_cast<std::uint64_t>(bits), static_cast<std::uint64_t>(bits >> 64)};
}

BlockTexels decode_bc7(const std::uint8_t* bytes) {
  BlockTexels texels{};
  if (bytes[0] == 0) return texels;
  BitReader take(bytes);
  take(std::countr_zero(bytes[0]) + 1);
  const Bc7Mode& mode = bc7_modes.at(std::countr_zero(bytes[0]));
  const BlockPartition regions = mode.regions_in(take(mode.partition));
  const int rotation = take(mode.rotation);
  const bool swapped = take(mode.selector) != 0;
  const std::array<Int4, 6> ends = take_ends(mode, take);
  std::array<int, 16> colour = take_weights(mode.index, regions, take);
  std::array<int, 16> alpha =
      mode.second_index > 0 ? take_weights(mode.second_index, regions, take) : colour;
  if (swapped) std::swap(colour, alpha);
  for (std::size_t i = 0; i < 16; ++i) {
    const std::size_t from =
        2 * (regions.second_region >> i & 1) + 4 * (regions.third_region >> i & 1);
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
