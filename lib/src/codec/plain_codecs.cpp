// The formats that store each texel by itself.

#include <cfloat>
#include <functional>

#include "codec/packed_texels.h"
#include "codec/storage.h"
#include "codec/texel_rows.h"
#include "core/colour.h"
#include "core/parallel.h"

namespace pbrbake {
namespace {

using Stored = std::span<const std::uint8_t>;

void unpack_integers(const Packing& packing, Stored stored, Image& image, int y, int /*rows*/) {
  float* values = image.texel(0, y);
  for (std::size_t at = 0; at < stored.size(); at += packing.bytes) {
    const auto texel = load_word<std::uint64_t>(&stored[at], packing.bytes);
    for (int c = 0; c < packing.channels; ++c) {
      const std::uint64_t mask = packing.masks[c];
      *values++ = mask == 0 ? 0 : static_cast<float>(texel & mask) / static_cast<float>(mask);
    }
  }
}

/// −1 to 1 becomes 0 to 1. The two lowest codes both stand for −1.
void unpack_signed(const Packing& packing, Stored stored, Image& image, int y, int /*rows*/) {
  float* values = image.texel(0, y);
  for (std::size_t at = 0; at < stored.size(); at += packing.bytes) {
    const auto texel = load_word<std::uint64_t>(&stored[at], packing.bytes);
    for (int c = 0; c < packing.channels; ++c, ++values) {
      const std::uint64_t mask = packing.masks[c];
      if (mask == 0) continue;
      const std::uint64_t top = mask >> std::countr_zero(mask);
      const std::uint64_t rank = ((texel & mask) >> std::countr_zero(mask)) ^ (top / 2 + 1);
      *values = rank == 0 ? 0 : static_cast<float>(rank - 1) / static_cast<float>(top - 1);
    }
  }
}

template <int size>
void unpack_floats(const Packing& packing, Stored stored, Image& image, int y, int /*rows*/) {
  float* values = image.texel(0, y);
  if (size == 4 && packing.bytes == 4 * packing.channels) {
    std::memcpy(values, stored.data(), stored.size());
    return;
  }
  for (std::size_t at = 0; at < stored.size(); at += packing.bytes, values += packing.channels) {
    for (int from = 0, c = 0; from < packing.bytes; from += size, ++c) {
      values[c] = size == 4 ? load_word<float>(&stored[at + from])
                            : float_from_half(load_word<std::uint16_t>(&stored[at + from]));
    }
  }
}

void unpack_r11g11b10f(const Packing& /*packing*/, Stored stored, Image& image, int y,
                       int /*rows*/) {
  float* values = image.texel(0, y);
  for (std::size_t at = 0; at < stored.size(); at += 4, values += 3)
    store3(float_from_r11g11b10f(load_word<std::uint32_t>(&stored[at])), values);
}

void unpack_rgb9e5(const Packing& /*packing*/, Stored stored, Image& image, int y, int /*rows*/) {
  float* values = image.texel(0, y);
  for (std::size_t at = 0; at < stored.size(); at += 4) {
    const auto texel = load_word<std::uint32_t>(&stored[at]);
    const float scale = std::ldexp(1.0F, static_cast<int>(texel >> 27) - 24);
    for (const int shift : {0, 9, 18})
      *values++ = static_cast<float>(texel >> shift & 0x1FF) * scale;
  }
}

/// `pack` takes a texel, and may also take the Storage.
template <auto pack>
void pack_texels(const Image& image, int /*faces*/, const Storage& storage,
                 std::span<std::uint8_t> bytes, const Context& context) {
  const auto packed = [=](Float4 texel) {
    if constexpr (requires { pack(texel); }) {
      return pack(texel);
    } else {
      return pack(texel, storage);
    }
  };
  constexpr std::size_t texel_bytes = sizeof packed(Float4{});
  parallel_rows(context, image.width(), image.height(), [&, packed](int first, int end) {
    const int channels = image.channels();
    std::uint8_t* to = &bytes[texel_bytes * first * image.width()];
    const float* last = image.texel(0, end);
    for (const float* from = image.texel(0, first); from < last;
         from += channels, to += texel_bytes) {
      const auto texel = packed(load_rgba(from, channels));
      std::memcpy(to, &texel, texel_bytes);
    }
  });
}

void pack_halves(const Image& image, int faces, const Storage& storage,
                 std::span<std::uint8_t> bytes, const Context& context) {
  if (storage.keeps_sign) {
    pack_texels<signed_half_from_float>(image, faces, storage, bytes, context);
    return;
  }
  if (image.channels() != 3) {
    pack_texels<half_from_float>(image, faces, storage, bytes, context);
    return;
  }
  HalvesFromRgb* const convert = choose_halves_from_rgb();
  parallel_rows(context, image.width(), image.height(), [&](int first, int end) {
    convert({image.texel(0, first), image.texel(0, end)},
            &bytes[sizeof(Half4) * first * image.width()]);
  });
}

std::uint32_t scaled_rgba8(Float4 texel, const Storage& storage) {
  return rgba8_from_float(storage.scaled(texel), storage.srgb);
}
Half4 scaled_rgba16(Float4 texel, const Storage& storage) {
  return __builtin_convertvector(round_to_ints(saturate(storage.scaled(texel)) * 65535), Half4);
}
std::uint16_t scaled_r16(Float4 texel, const Storage& storage) {
  return scaled_rgba16(texel, storage)[0];
}
std::uint32_t scaled_rgbm(Float4 texel, const Storage& storage) {
  return rgbm_from_float(storage.scaled(texel));
}
std::uint32_t scaled_rgbp(Float4 texel, const Storage& storage) {
  return rgbp_from_float(storage.scaled(texel));
}

constexpr std::array<KhronosSample, 6> rgba_samples(std::uint32_t bits, bool floats = false) {
  constexpr std::uint32_t signed_float = khronos_float | 0x40;
  std::array<KhronosSample, 6> samples{};
  for (std::uint32_t c = 0; c < 4; ++c) {
    const std::uint32_t channel = c < 3 ? c : khronos_alpha;
    samples.at(c) = !floats ? KhronosSample{c * bits, bits, channel, 0, (1U << bits) - 1}
                            : KhronosSample{c * bits, bits, channel | signed_float,
                                            std::bit_cast<std::uint32_t>(-1.0F), khronos_one};
  }
  return samples;
}

}  // namespace

constexpr Codec float_codec = {.unpack = unpack_floats<4>,
                               .largest = FLT_MAX,
                               .format = TexelFormat::rgba32f,
                               .encode = pack_texels<std::identity{}>,
                               .ceiling = Float4{FLT_MAX, FLT_MAX, FLT_MAX},
                               .keeps_alpha = true,
                               .gl_type = 0x1406,
                               .type_size = 4,
                               .samples = rgba_samples(32, true)};

constexpr Codec half_codec = {.unpack = unpack_floats<2>,
                              .largest = max_half,
                              .format = TexelFormat::rgba16f,
                              .encode = pack_halves,
                              .ceiling = Float4{max_half, max_half, max_half},
                              .keeps_alpha = true,
                              .gl_type = 0x140B,
                              .type_size = 2,
                              .samples = rgba_samples(16, true)};

constexpr Codec integer_codec = {.unpack = unpack_integers,
                                 .integer_range = 1,
                                 .format = TexelFormat::rgba8,
                                 .encode = pack_texels<scaled_rgba8>,
                                 .srgb = true,
                                 .keeps_alpha = true,
                                 .gl_type = 0x1401,
                                 .samples = rgba_samples(8)};

constexpr Codec word_codec = {.unpack = unpack_integers,
                              .integer_range = 1,
                              .format = TexelFormat::rgba16,
                              .encode = pack_texels<scaled_rgba16>,
                              .keeps_alpha = true,
                              .gl_type = 0x1403,
                              .type_size = 2,
                              .samples = rgba_samples(16)};

constexpr Codec red_word_codec = {.unpack = unpack_integers,
                                  .integer_range = 1,
                                  .colours = 1,
                                  .format = TexelFormat::r16,
                                  .encode = pack_texels<scaled_r16>,
                                  .gl_type = 0x1403,
                                  .type_size = 2,
                                  .samples = rgba_samples(16)};

// It is only read.
constexpr Codec signed_integer_codec = {
    .unpack = unpack_signed, .integer_range = 1, .usage = Usage::normal};

// A range of 256 is ample for all but a sun.
constexpr Codec rgbm_codec = {.name = "rgbm",
                              .unpack = unpack_integers,
                              .integer_range = 1,
                              .format = TexelFormat::rgbm,
                              .encode = pack_texels<scaled_rgbm>,
                              .usual_range_scale = 256,
                              .gl_type = 0x1401,
                              .samples = rgba_samples(8)};

constexpr Codec rgbp_codec = {.name = "rgbp",
                              .unpack = unpack_integers,
                              .integer_range = 1,
                              .format = TexelFormat::rgbp,
                              .encode = pack_texels<scaled_rgbp>,
                              .usual_range_scale = 64,
                              .gl_type = 0x1401,
                              .samples = rgba_samples(8)};

constexpr Codec r11g11b10f_codec = {.name = "r11g11b10f",
                                    .unpack = unpack_r11g11b10f,
                                    .largest = 65024,
                                    .format = TexelFormat::r11g11b10f,
                                    .encode = pack_texels<r11g11b10f_from_float>,
                                    .ceiling = max_r11g11b10f,
                                    .gl_type = 0x8C3B,
                                    .type_size = 4,
                                    .samples = {{{0, 11, khronos_float, 0, khronos_one},
                                                 {11, 11, khronos_float | 1, 0, khronos_one},
                                                 {22, 10, khronos_float | 2, 0, khronos_one}}}};

// Each channel has its mantissa, and then the exponent. 8448 is the bound that Khronos's tools
// write.
constexpr Codec rgb9e5_codec = {.name = "rgb9e5",
                                .unpack = unpack_rgb9e5,
                                .format = TexelFormat::rgb9e5,
                                .encode = pack_texels<rgb9e5_from_float>,
                                .ceiling = Float4{max_rgb9e5, max_rgb9e5, max_rgb9e5},
                                .gl_type = 0x8C3E,
                                .type_size = 4,
                                .samples = {{{0, 9, 0, 0, 8448},
                                             {27, 5, 0x20, 15, 31},
                                             {9, 9, 1, 0, 8448},
                                             {27, 5, 0x21, 15, 31},
                                             {18, 9, 2, 0, 8448},
                                             {27, 5, 0x22, 15, 31}}}};

}  // namespace pbrbake
