#include "codec/bc6h_block.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "codec/half.h"

namespace pbrbake {
namespace {

constexpr int partition_bits = 5;

/// Some bits of one channel of one endpoint.
struct BitRun {
  int end;
  int channel;
  int low;
  int count;
};

constexpr std::size_t run_count(const Bc6hMode& mode) {
  return (mode.runs.size() + 1) / 5;
}

constexpr BitRun run_of(const Bc6hMode& mode, std::size_t index) {
  const auto hexadecimal = [](char digit) { return digit <= '9' ? digit - '0' : digit - 'A' + 10; };
  const char* run = &mode.runs[5 * index];
  return {run[1] - '0', static_cast<int>(std::string_view("rgb").find(run[0])), hexadecimal(run[2]),
          hexadecimal(run[3])};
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

int index_bits(const Bc6hBlock& block) {
  return has_two_regions(block) ? 3 : 4;
}

/// The place of the bit that the second anchor's index lacks.
int second_anchor_bit(const Bc6hBlock& block) {
  return 3 * two_regions[block.partition].second_anchor + 2;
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
  for (std::size_t i = 0; i < run_count(*mode); ++i) {
    const BitRun run = run_of(*mode, i);
    block.ends[run.end][run.channel] |= take(run.count) << run.low;
  }
  if (has_two_regions(block)) block.partition = take(partition_bits);
  const int width = index_bits(block);
  for (int i = 0; i < 16; ++i) {
    const bool anchor = i == 0 || (width == 3 && i == two_regions[block.partition].second_anchor);
    block.indices |= static_cast<std::uint64_t>(take(anchor ? width - 1 : width)) << width * i;
  }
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
  const int second_region = two ? two_regions[block->partition].second_region : 0;
  for (int i = 0; i < 16; ++i) {
    const int from = 2 * (second_region >> i & 1);
    const int index = static_cast<int>(block->indices >> index_bits(*block) * i) & (two ? 7 : 15);
    const int weight = two ? (64 * index + 3) / 7 : (64 * index + 7) / 15;
    for (int c = 0; c < 3; ++c) {
      const int mixed =
          (block->ends[from][c] * (64 - weight) + block->ends[from + 1][c] * weight + 32) >> 6;
      texels[i][c] = float_from_half(static_cast<std::uint16_t>(
          (mixed < 0 ? 0x8000 : 0) | std::abs(mixed) * 31 >> (is_signed ? 5 : 6)));
    }
  }
  return texels;
}

/// With the mode known, each run is a shift and a mask.
template <int mode_index>
[[gnu::flatten]] BlockBits pack_in_mode(const Bc6hBlock& block) {
  static constexpr Bc6hMode mode = bc6h_modes[mode_index];
  BlockBits bits = 0;
  int used = 0;
  const auto put = [&](int value, int count) {
    bits |= static_cast<BlockBits>(value & mask(count)) << used;
    used += count;
  };
  put(mode.number, mode_bits(mode.number));
  const auto put_run = [&](BitRun run) {
    const int origin = run.end > 0 && has_differences(mode) ? block.ends[0][run.channel] : 0;
    put((block.ends[run.end][run.channel] - origin) >> run.low, run.count);
  };
  [&]<std::size_t... runs>(std::index_sequence<runs...>) {
    constexpr std::array all = {run_of(mode, runs)...};
    (put_run(all[runs]), ...);
  }(std::make_index_sequence<run_count(mode)>());
  if constexpr (mode_index < bc6h_one_region_modes)
    return bits | BlockBits{without_bit(block.indices, 3)} << used;
  put(block.partition, partition_bits);
  return bits | BlockBits{without_bit(without_bit(block.indices, second_anchor_bit(block)), 2)}
                    << used;
}

}  // namespace

std::array<std::uint64_t, 2> pack_bc6h(const Bc6hBlock& block) {
  static constexpr auto versions = []<int... modes>(std::integer_sequence<int, modes...>) {
    return std::array{pack_in_mode<modes>...};
  }(std::make_integer_sequence<int, bc6h_modes.size()>());
  const BlockBits bits = versions[block.mode](block);
  return {static_cast<std::uint64_t>(bits), static_cast<std::uint64_t>(bits >> 64)};
}

BlockTexels decode_bc6h(const std::uint8_t* bytes) {
  return decode(bytes, false);
}

BlockTexels decode_signed_bc6h(const std::uint8_t* bytes) {
  return decode(bytes, true);
}

}  // namespace pbrbake
