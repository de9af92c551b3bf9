#include "codec/rdo_parts.h"

#include <algorithm>

#include "codec/half.h"
#include "core/colour.h"

namespace pbrbake {
namespace {

constexpr float halves_in_a_step = 16;

/// The values `offset` + `step`·code, for codes from 0 to `most`.
struct EndLattice {
  Float4 step;
  Float4 most;
  std::array<Float4, 2> offset{};
};

/// The codes of both ends. Each channel takes the better of the two codes round `from`.
std::array<Int4, 2> rounded_ends(const ExactLine& line, const EndLattice& lattice) {
  const Float4 from = (line.from - lattice.offset[0]) / lattice.step;
  const Float4 to = (line.to - lattice.offset[1]) / lattice.step;
  const auto code_below = [&](Float4 value) {
    return __builtin_convertvector(min4(max4(value, Float4{}), lattice.most), Int4);
  };
  std::array<Int4, 2> best{};
  Float4 least = splat(HUGE_VALF);
  for (const float side : {0.0F, 1.0F}) {
    const Int4 first = code_below(from + side);
    const Float4 a = __builtin_convertvector(first, Float4) - from;
    const Int4 second = code_below(to - line.pull * a + 0.5F);
    const Float4 b = __builtin_convertvector(second, Float4) - to;
    const Float4 cost = a * a + 2 * line.pull * a * b + b * b;
    best = {cost < least ? first : best[0], cost < least ? second : best[1]};
    least = min4(cost, least);
  }
  return best;
}

std::optional<BlockBits> bc1_head(const ExactLine& line) {
  constexpr Float4 most = {31, 63, 31, 1};
  const auto [from, to] = rounded_ends(line, {255 / most, most});
  const int first = from[0] << 11 | from[1] << 5 | from[2];
  const int second = to[0] << 11 | to[1] << 5 | to[2];
  if (first <= second) return std::nullopt;
  return static_cast<std::uint32_t>(second) << 16 | first;
}

template <int channel>
std::optional<BlockBits> bc4_head(const ExactLine& line) {
  const auto [from, to] = rounded_ends(line, {splat(1), splat(255)});
  if (from[channel] <= to[channel]) return std::nullopt;
  return to[channel] << 8 | from[channel];
}

/// In mode 6, whose ends are each all odd or all even. Odd ones can be opaque, and even ones clear.
std::optional<BlockBits> bc7_head(const ExactLine& line) {
  const std::array odd = {line.from[3] > 127, line.to[3] > 127};
  const auto ends =
      rounded_ends(line, {splat(2), splat(127), {splat(odd[0] ? 1 : 0), splat(odd[1] ? 1 : 0)}});
  BlockBits bits = 0x40 | BlockBits{odd[0] ? 1U : 0U} << 63 | BlockBits{odd[1] ? 1U : 0U} << 64;
  for (int field = 0; field < 8; ++field)
    bits |= static_cast<BlockBits>(ends[field % 2][field / 2]) << (7 + 7 * field);
  return bits;
}

/// In the finest mode of one region that holds it. No line of ours crosses zero.
template <bool is_signed>
std::optional<BlockBits> bc6h_head(const ExactLine& line) {
  const Int4 sign = (line.from + line.to < 0) | (is_signed ? 1 : 0);
  const Int4 factor = is_signed ? sign : Int4{1, 1, 1, 1};
  const Float4 flip = __builtin_convertvector(factor, Float4);
  for (int mode = 2;; --mode) {
    const int bits = bc6h_modes[mode].bits - (is_signed ? 1 : 0);
    const Float4 step = splat(31 * 1024 / halves_in_a_step / static_cast<float>(1 << bits));
    const auto [from, to] =
        rounded_ends({line.from * flip, line.to * flip, line.pull},
                     {step, splat(static_cast<float>((1 << bits) - 1)), {step / 2, step / 2}});
    const float reach = max3(abs4(__builtin_convertvector(to - from, Float4)));
    if (mode > 0 && reach >= static_cast<float>(1 << (bc6h_modes[mode].other_bits[0] - 1)))
      continue;
    Bc6hBlock block{.mode = mode};
    for (int c = 0; c < 3; ++c) {
      block.ends[0][c] = from[c] * factor[c];
      block.ends[1][c] = to[c] * factor[c];
    }
    const auto [low, high] = pack_bc6h(block);
    return BlockBits{high} << 64 | low;
  }
}

constexpr std::array<float, 16> sixteen_places = [] {
  std::array<float, 16> places{};
  for (int i = 0; i < 16; ++i) {
    const int weight = (64 * i + 7) / 15;
    places[i] = static_cast<float>(weight) / 64;
  }
  return places;
}();

/// In BC1, a line that does not descend has three colours and a hole.
template <bool alone>
constexpr BlockPart bc1_part = {
    .offset = alone ? 0 : 8,
    .bytes = 8,
    .head_bits = 32,
    .index_bits = 2,
    .channels = Float4{1, 1, 1, alone ? 1 : 0},
    .places = {0, 1, 1.0F / 3, 2.0F / 3},
    .descends = true,
    .levels_of =
        [](BlockBits bits) { return !alone || (bits & 0xFFFF) > (bits >> 16 & 0xFFFF) ? 4 : 3; },
    .head_for = bc1_head};

template <int channel>
constexpr BlockPart bc4_part = {
    .offset = channel == 1 ? 8 : 0,
    .bytes = 8,
    .head_bits = 16,
    .index_bits = 3,
    .channels = Float4{channel == 0 ? 1 : 0, channel == 1 ? 1 : 0, 0, channel == 3 ? 1 : 0},
    .places = {0, 1, 1.0F / 7, 2.0F / 7, 3.0F / 7, 4.0F / 7, 5.0F / 7, 6.0F / 7},
    .descends = true,
    .levels_of = [](BlockBits bits) { return (bits & 0xFF) > (bits >> 8 & 0xFF) ? 8 : 6; },
    .head_for = bc4_head<channel>};

template <bool is_signed>
constexpr std::array bc6h_parts = {
    BlockPart{0, 16, 65, 4, Float4{1, 1, 1, 0}, sixteen_places, false,
              [](BlockBits bits) { return (bits & 19) == 3 ? 16 : 0; }, bc6h_head<is_signed>}};
constexpr std::array bc7_parts = {
    BlockPart{0, 16, 65, 4, Float4{1, 1, 1, 1}, sixteen_places, false,
              [](BlockBits bits) { return (bits & 0x7F) == 0x40 ? 16 : 0; }, bc7_head}};
constexpr std::array bc1_parts = {bc1_part<true>};
constexpr std::array bc3_parts = {bc4_part<3>, bc1_part<false>};
constexpr std::array bc5_parts = {bc4_part<0>, bc4_part<1>};

constexpr auto rdo_formats = std::to_array<RdoFormat>({
    {TexelFormat::bc1, decode_bc1, bc1_parts, 10},
    {TexelFormat::bc3, decode_bc3, bc3_parts, 10},
    {TexelFormat::bc4, decode_bc4, std::span(bc5_parts).first(1), 3},
    {TexelFormat::bc5, decode_bc5, bc5_parts, 3},
    {TexelFormat::bc6h, decode_bc6h, bc6h_parts<false>, 10},
    {TexelFormat::bc6h_signed, decode_signed_bc6h, bc6h_parts<true>, 10},
    {TexelFormat::bc7, decode_bc7, bc7_parts, 6},
});

}  // namespace

const RdoFormat* rdo_format(TexelFormat format) {
  const auto* found = std::ranges::find(rdo_formats, format, &RdoFormat::format);
  return found == rdo_formats.end() ? nullptr : found;
}

Float4 to_half_scale(Float4 values) {
  const Float4 size =
      __builtin_convertvector(half_from_float(abs4(values)), Float4) / halves_in_a_step;
  return values < 0 ? -size : size;
}

Float4 from_half_scale(Float4 values) {
  const Int4 bits = round_to_ints(abs4(values) * halves_in_a_step);
  Float4 size{};
  for (int c = 0; c < 3; ++c) size[c] = float_from_half(static_cast<std::uint16_t>(bits[c]));
  return values < 0 ? -size : size;
}

}  // namespace pbrbake
