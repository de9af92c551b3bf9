#include "codec/bc6h_block.h"

#include <algorithm>
#include <optional>

#include "codec/half.h"

namespace pbrbake {
namespace {

constexpr int partition_bits = 5;

template <typename Visit>
void for_each_run(const Bc6hMode& mode, Visit visit) {
  const auto hexadecimal = [](char digit) { return digit <= '9' ? digit - '0' : digit - 'A' + 10; };
  for (std::size_t at = 0; at < mode.runs.size(); at += 5) {
    const char* run = &mode.runs[at];
    visit(run[1] - '0', (run[0] != 'r') + (run[0] == 'b'), hexadecimal(run[2]),
          hexadecimal(run[3]));
  }
}

int mode_bits(int number) {
  return (number & 2) == 0 ? 2 : 5;
}

int mask(int bits) {
  return (1 << bits) - 1;
}

bool has_differences(const Bc6hMode& mode) {
  return mode.other_bits[0] < mode.bits;
}

bool has_two_regions(const Bc6hBlock& block) {
  return block.mode >= bc6h_one_region_modes;
}

int index_bits(const Bc6hBlock& block, int texel) {
  if (!has_two_regions(block)) return texel == 0 ? 3 : 4;
  return texel == 0 || texel == bc6h_partitions[block.partition].second_anchor ? 2 : 3;
}

int widen(int code, int bits) {
  if (bits == 16 || code == 0) return code;
  return code == mask(bits) ? 0xFFFF : (2 * code + 1) << (15 - bits);
}

std::optional<Bc6hBlock> unpack_bc6h(const std::uint8_t* bytes) {
  BitReader take(bytes);
  const int number = take(mode_bits(bytes[0]));
  const auto* mode = std::ranges::find(bc6h_modes, number, &Bc6hMode::number);
  if (mode == bc6h_modes.end()) return std::nullopt;
  Bc6hBlock block{.mode = static_cast<int>(mode - bc6h_modes.begin())};
  for_each_run(
      *mode, [&](int end, int c, int low, int count) { block.ends[end][c] |= take(count) << low; });
  if (has_two_regions(block)) block.partition = take(partition_bits);
  for (int i = 0; i < 16; ++i)
    block.indices[i] = static_cast<std::uint8_t>(take(index_bits(block, i)));
  for (int end = 1; end < 4 && has_differences(*mode); ++end) {
    for (int c = 0; c < 3; ++c) {
      const int sign = 1 << (mode->other_bits[c] - 1);
      block.ends[end][c] =
          (block.ends[0][c] + (block.ends[end][c] ^ sign) - sign) & mask(mode->bits);
    }
  }
  return block;
}

int widen_signed(int code, int bits) {
  const int sign = 1 << (bits - 1);
  const int value = (code ^ sign) - sign;
  if (bits == 16 || value == 0) return value;
  const int size = std::abs(value) >= sign - 1 ? 0x7FFF : (2 * std::abs(value) + 1) << (15 - bits);
  return value < 0 ? -size : size;
}

BlockTexels decode(const std::uint8_t* bytes, bool is_signed) {
  BlockTexels texels;
  texels.fill(Float4{0, 0, 0, 1});
  std::optional<Bc6hBlock> block = unpack_bc6h(bytes);
  if (!block) return texels;
  for (auto& end : block->ends) {
    for (int& code : end)
      code = (is_signed ? widen_signed : widen)(code, bc6h_modes[block->mode].bits);
  }
  const bool two = has_two_regions(*block);
  const int second_region = two ? bc6h_partitions[block->partition].second_region : 0;
  for (int i = 0; i < 16; ++i) {
    const int from = 2 * (second_region >> i & 1);
    const int weight = two ? (64 * block->indices[i] + 3) / 7 : (64 * block->indices[i] + 7) / 15;
    for (int c = 0; c < 3; ++c) {
      const int mixed =
          (block->ends[from][c] * (64 - weight) + block->ends[from + 1][c] * weight + 32) >> 6;
      texels[i][c] = float_from_half(static_cast<std::uint16_t>(
          (mixed < 0 ? 0x8000 : 0) | std::abs(mixed) * 31 >> (is_signed ? 5 : 6)));
    }
  }
  return texels;
}

}  // namespace

std::array<std::uint64_t, 2> pack_bc6h(const Bc6hBlock& block) {
  BlockBits bits = 0;
  int used = 0;
  const auto put = [&](int value, int count) {
    bits |= static_cast<BlockBits>(value & mask(count)) << used;
    used += count;
  };
  const Bc6hMode& mode = bc6h_modes[block.mode];
  put(mode.number, mode_bits(mode.number));
  for_each_run(mode, [&](int end, int c, int low, int count) {
    const int origin = end > 0 && has_differences(mode) ? block.ends[0][c] : 0;
    put((block.ends[end][c] - origin) >> low, count);
  });
  if (has_two_regions(block)) put(block.partition, partition_bits);
  for (int i = 0; i < 16; ++i) put(block.indices[i], index_bits(block, i));
  return {static_cast<std::uint64_t>(bits), static_cast<std::uint64_t>(bits >> 64)};
}

BlockTexels decode_bc6h(const std::uint8_t* bytes) {
  return decode(bytes, false);
}

BlockTexels decode_signed_bc6h(const std::uint8_t* bytes) {
  return decode(bytes, true);
}

}  // namespace pbrbake
