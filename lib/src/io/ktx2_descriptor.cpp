// The basic descriptor block of the Khronos Data Format Specification 1.3.

#include "io/ktx2_descriptor.h"

#include <bit>

namespace pbrbake {
namespace {

struct Sample {
  std::uint32_t offset;
  std::uint32_t bits;
  std::uint32_t channel;  // With its qualifiers.
  std::uint32_t lower;
  std::uint32_t upper;
};

constexpr std::uint32_t channel_alpha = 0x0F;
constexpr std::uint32_t is_linear = 0x10;
constexpr std::uint32_t is_exponent = 0x20;
constexpr std::uint32_t is_signed = 0x40;
constexpr std::uint32_t is_float = 0x80;
constexpr auto float_one = std::bit_cast<std::uint32_t>(1.0F);
constexpr auto float_minus_one = std::bit_cast<std::uint32_t>(-1.0F);
constexpr std::uint32_t full = 0xFFFFFFFF;

constexpr std::uint32_t model_rgba = 1;
constexpr std::uint32_t model_bc1 = 128;  // BC2 to BC6H follow.
constexpr std::uint32_t primaries_bt709 = 1;
constexpr std::uint32_t transfer_linear = 1;
constexpr std::uint32_t transfer_srgb = 2;

std::vector<Sample> four_channels(std::uint32_t bits, std::uint32_t qualifiers,
                                  std::uint32_t alpha_channel, std::uint32_t lower,
                                  std::uint32_t upper) {
  std::vector<Sample> samples(4);
  for (std::uint32_t c = 0; c < 4; ++c) {
    samples[c] = {c * bits, bits, (c < 3 ? c : alpha_channel) | qualifiers, lower, upper};
  }
  return samples;
}

std::vector<Sample> samples_of(const GpuFormat& format) {
  using enum Packing::Kind;
  const Packing& packing = format.packing;
  const std::uint32_t alpha_channel = format.srgb ? channel_alpha | is_linear : channel_alpha;
  switch (packing.kind) {
    case floats:
    case halves: {
      std::vector<Sample> samples =
          four_channels(8 * packing.bytes / packing.channels, is_float | is_signed, channel_alpha,
                        float_minus_one, float_one);
      samples.resize(packing.channels);
      return samples;
    }
    case integers:
      return four_channels(8, 0, alpha_channel, 0, 255);
    case r11g11b10f:
      return {{0, 11, is_float, 0, float_one},
              {11, 11, is_float | 1, 0, float_one},
              {22, 10, is_float | 2, 0, float_one}};
    case rgb9e5: {
      std::vector<Sample> samples;
      for (std::uint32_t c = 0; c < 3; ++c) {
        samples.push_back({9 * c, 9, c, 0, 8448});  // The bound that Khronos's own tools write.
        samples.push_back({27, 5, c | is_exponent, 15, 31});
      }
      return samples;
    }
    case bc1:
      return {{0, 64, packing.channels == 4 ? 1U : 0U, 0, full}};
    case bc2:
    case bc3:
      return {{0, 64, alpha_channel, 0, full}, {64, 64, 0, 0, full}};
    case bc4:
      return {{0, 64, 0, 0, full}};
    case bc5:
      return {{0, 64, 0, 0, full}, {64, 64, 1, 0, full}};
    case bc6h:
    case bc7:
      break;
  }
  return {{0, 128, is_float, 0, float_one}};
}

}  // namespace

std::vector<std::uint32_t> ktx2_descriptor(const GpuFormat& format) {
  const Packing& packing = format.packing;
  const std::vector<Sample> samples = samples_of(format);
  const auto block_bytes = static_cast<std::uint32_t>(24 + 16 * samples.size());
  const std::uint32_t last = packing.side() - 1;
  const std::uint32_t model =
      last == 0 ? model_rgba
                : model_bc1 + static_cast<int>(packing.kind) - static_cast<int>(Packing::Kind::bc1);
  constexpr std::uint32_t version = 2;
  std::vector<std::uint32_t> words = {
      4 + block_bytes,
      0,
      version | block_bytes << 16,
      model | primaries_bt709 << 8 | (format.srgb ? transfer_srgb : transfer_linear) << 16,
      last | last << 8,
      static_cast<std::uint32_t>(packing.bytes),
      0};
  for (const Sample& sample : samples) {
    words.insert(words.end(), {sample.offset | (sample.bits - 1) << 16 | sample.channel << 24, 0,
                               sample.lower, sample.upper});
  }
  return words;
}

}  // namespace pbrbake
