#include "codec/uastc_block.h"

#include <optional>

#include "codec/half.h"

namespace pbrbake {
namespace {

struct WeightRange {
  int levels;
  /// The lowest 11 bits of a block with 4×4 such weights.
  int block_mode;
  /// Out of 64, by the number that is stored.
  std::array<std::uint8_t, 16> weights;
  /// The other way round, for each step from the dark end.
  std::array<std::uint8_t, 16> numbers{};
};

constexpr auto weight_ranges = [] {
  auto ranges = std::to_array<WeightRange>(
      {{3, 0x051, {0, 32, 64}},
       {4, 0x042, {0, 21, 43, 64}},
       {5, 0x052, {0, 16, 32, 48, 64}},
       {6, 0x043, {0, 64, 12, 52, 25, 39}},
       {8, 0x053, {0, 9, 18, 27, 37, 46, 55, 64}},
       {10, 0x241, {0, 64, 7, 57, 14, 50, 21, 43, 28, 36}},
       {12, 0x251, {0, 64, 17, 47, 5, 59, 23, 41, 11, 53, 28, 36}},
       {16, 0x242, {0, 4, 8, 12, 17, 21, 25, 29, 35, 39, 43, 47, 52, 56, 60, 64}}});
  for (WeightRange& range : ranges) {
    for (int number = 0; number < range.levels; ++number) {
      range.numbers[(range.weights[number] * (range.levels - 1) + 32) / 64] =
          static_cast<std::uint8_t>(number);
    }
  }
  return ranges;
}();

constexpr int grey_endpoint_mode = 7;
constexpr int free_endpoint_mode = 11;
constexpr std::uint64_t flat_block_mark = 0xFFFFFFFFFFFFFFFC;

/// Weights are stored from the top bit down.
std::uint64_t with_bits_reversed(std::uint64_t bits) {
  bits = (bits & 0x5555555555555555) << 1 | (bits >> 1 & 0x5555555555555555);
  bits = (bits & 0x3333333333333333) << 2 | (bits >> 2 & 0x3333333333333333);
  return __builtin_bswap64((bits & 0x0F0F0F0F0F0F0F0F) << 4 | (bits >> 4 & 0x0F0F0F0F0F0F0F0F));
}

/// ASTC bends the mantissa, to be nearer to a logarithm than a half is.
Half4 halves_of_logarithms(Int4 values) {
  const Int4 fraction = values & 0x7FF;
  const Int4 bent = fraction < 512     ? 3 * fraction
                    : fraction >= 1536 ? 5 * fraction - 2048
                                       : 4 * fraction - 512;
  const Int4 bits = (values >> 11 << 10) + (bent >> 3);
  return __builtin_convertvector(bits > 0x7BFF ? 0x7BFF : bits, Half4);
}

Float4 opaque_texel(Half4 halves) {
  return Float4{float_from_half(halves[0]), float_from_half(halves[1]), float_from_half(halves[2]),
                1};
}

/// Its form and its partition.
std::optional<UastcBlock> unpack_header(const std::uint8_t* bytes) {
  BitReader take(bytes);
  const auto* range = std::ranges::find(weight_ranges, take(11), &WeightRange::block_mode);
  const int regions = take(2) + 1;
  if (range == weight_ranges.end() || regions > 2) return std::nullopt;
  UastcBlock block;
  if (regions == 2) {
    const auto* found = std::ranges::find(uastc_partitions, take(10), &UastcPartition::seed);
    if (found == uastc_partitions.end() || found->seed == 0 || take(2) != 0) return std::nullopt;
    block.partition = static_cast<int>(found - uastc_partitions.begin());
  }
  const int mode = take(4);
  block.form = {regions, mode == grey_endpoint_mode, range->levels};
  if ((!block.form.grey && mode != free_endpoint_mode) || block.form.end_range().levels == 0)
    return std::nullopt;
  return block;
}

const WeightRange& weights_of(const UastcForm& form) {
  return *std::ranges::find(weight_ranges, form.levels, &WeightRange::levels);
}

}  // namespace

std::array<std::uint64_t, 2> pack_uastc(const UastcBlock& block) {
  const UastcForm& form = block.form;
  const WeightRange& range = weights_of(form);
  const auto [seed, swapped] =
      form.regions == 2 ? uastc_partitions[block.partition] : UastcPartition();
  const int mode = form.grey ? grey_endpoint_mode : free_endpoint_mode;
  const int header =
      range.block_mode | (form.regions - 1) << 11 | seed << 13 | mode << (form.header_bits() - 4);
  const std::size_t count = form.numbers_per_line();
  std::array<std::uint8_t, 16> numbers{};
  for (int r = 0; r < form.regions; ++r)
    std::copy_n(block.ends[swapped ? 1 - r : r].begin(), count, &numbers[r * count]);
  const BlockBits bits =
      pack_sequence(form.end_range(), std::span(numbers).first(form.regions * count))
          << form.header_bits() |
      header;
  for (int i = 0; i < 16; ++i) numbers[i] = range.numbers[block.steps[i]];
  const auto weights = static_cast<std::uint64_t>(pack_sequence({form.levels}, numbers));
  return {static_cast<std::uint64_t>(bits),
          static_cast<std::uint64_t>(bits >> 64) | with_bits_reversed(weights)};
}

std::array<std::uint64_t, 2> pack_flat_uastc(Int4 colour) {
  Half4 halves = halves_of_logarithms(colour);
  halves[3] = half_from_float(splat(1))[0];
  return {flat_block_mark, std::bit_cast<std::uint64_t>(halves)};
}

BlockTexels decode_uastc(const std::uint8_t* bytes) {
  BlockTexels texels;
  const std::optional<UastcBlock> block = unpack_header(bytes);
  if (!block) {
    // The rest of the mark may say how far the colour goes on.
    const bool flat = (load_word(bytes) & 0xFFF) == (flat_block_mark & 0xFFF);
    texels.fill(flat ? opaque_texel(std::bit_cast<Half4>(load_word(bytes + 8)))
                     : Float4{NAN, NAN, NAN, 1});
    return texels;
  }
  const UastcForm& form = block->form;
  const std::size_t count = form.numbers_per_line();
  std::array<std::uint8_t, 16> numbers{};
  unpack_sequence(form.end_range(), load_word<BlockBits>(bytes) >> form.header_bits(),
                  std::span(numbers).first(form.regions * count));
  std::array<UastcEnds, 2> lines{};
  for (int r = 0; r < form.regions; ++r)
    lines[r] = unpack_ends(form.end_range(), std::span(numbers).subspan(r * count, count));
  const int second = form.regions == 1 ? 0
                                       : two_regions[block->partition].region(
                                             uastc_partitions[block->partition].swapped ? 0 : 1);
  unpack_sequence({form.levels}, with_bits_reversed(load_word(bytes + 8)), numbers);
  const WeightRange& range = weights_of(form);
  for (int i = 0; i < 16; ++i) {
    const auto [dark, bright] = lines[second >> i & 1];
    const int weight = range.weights[numbers[i]];
    texels[i] =
        opaque_texel(halves_of_logarithms((dark * (64 - weight) + bright * weight + 2) >> 2));
  }
  return texels;
}

}  // namespace pbrbake
