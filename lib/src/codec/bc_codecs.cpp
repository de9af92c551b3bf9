// The formats BC1 to BC7 and UASTC HDR, which store blocks of 4×4 texels.

#include "codec/bc1_radiance.h"
#include "codec/bc6h_block.h"
#include "codec/block_encode.h"
#include "codec/half.h"
#include "codec/uastc_block.h"

namespace pbrbake {
namespace {

using BlockHalves = std::array<BatchWords, 2>;

template <BlockTexels (*decode)(const std::uint8_t*)>
void unpack_blocks(const Packing& packing, std::span<const std::uint8_t> stored, Image& image,
                   int top, int rows) {
  for (int left = 0; left < image.width(); left += 4) {
    const BlockTexels texels = decode(&stored[std::size_t{1} * left / 4 * packing.bytes]);
    for (int y = 0; y < rows; ++y) {
      for (int x = 0; x < std::min(4, image.width() - left); ++x) {
        float* texel = image.texel(left + x, top + y);
        for (int c = 0; c < packing.channels; ++c) texel[c] = texels[4 * y + x][c];
      }
    }
  }
}

template <BlockTexels (*decode)(const std::uint8_t*)>
constexpr Codec block_codec(Codec codec) {
  codec.block_width = codec.block_height = block_side;
  codec.unpack = unpack_blocks<decode>;
  if (codec.encode == nullptr) codec.encode = encode_blocks;
  return codec;
}

void compress_bc1(const BlockEncoder& in, BlockHalves& words) {
  in.bc1(in.batch, {in.quality(), true, in.weighted() ? &in.weights : nullptr}, words[0]);
}

void compress_bc3(const BlockEncoder& in, BlockHalves& words) {
  in.bc4(in.batch[3], in.quality(), words[0]);
  in.bc1(in.batch, {in.quality(), false}, words[1]);
}

/// BC4 has one such channel, and BC5 two.
template <int count>
void compress_channels(const BlockEncoder& in, BlockHalves& words) {
  for (int c = 0; c < count; ++c) in.bc4(in.batch[c], in.quality(), words[c]);
}

template <bool is_signed>
void compress_bc6h(const BlockEncoder& in, BlockHalves& words) {
  in.bc6h(in.batch, in.hdr_search(), is_signed, words[0], words[1]);
}

void compress_bc7(const BlockEncoder& in, BlockHalves& words) {
  in.bc7(in.batch, in.quality(), words[0], words[1]);
}

void compress_uastc(const BlockEncoder& in, BlockHalves& words) {
  in.uastc(in.batch, in.hdr_search(), words[0], words[1]);
}

void encode_bc1(const Image& image, int faces, const Storage& storage,
                std::span<std::uint8_t> bytes, const Context& context) {
  encode_blocks(image, faces, storage, bytes, context);
  if (storage.radiance_floor) refine_radiance(image, faces, storage, bytes, context);
}

constexpr Codec bc1_variant(bool cuts_out) {
  return block_codec<decode_bc1>({.name = "bc1",
                                  .integer_range = bc1_integer_range,
                                  .format = TexelFormat::bc1,
                                  .encode = encode_bc1,
                                  .compress = compress_bc1,
                                  .srgb = true,
                                  .keeps_alpha = cuts_out,
                                  .cuts_out = cuts_out,
                                  .khronos_model = 128,
                                  .samples = {{{0, 64, cuts_out ? 1U : 0U}}}});
}

}  // namespace

constexpr Codec bc1_codec = bc1_variant(false);
constexpr Codec bc1_cut_out_codec = bc1_variant(true);

constexpr Codec bc3_codec =
    block_codec<decode_bc3>({.name = "bc3",
                             .integer_range = bc1_integer_range,
                             .format = TexelFormat::bc3,
                             .compress = compress_bc3,
                             .srgb = true,
                             .keeps_alpha = true,
                             .khronos_model = 130,
                             .samples = {{{0, 64, khronos_alpha}, {64, 64}}}});

constexpr Codec bc4_codec = block_codec<decode_bc4>({.name = "bc4",
                                                     .integer_range = 1,
                                                     .colours = 1,
                                                     .usage = Usage::data,
                                                     .format = TexelFormat::bc4,
                                                     .compress = compress_channels<1>,
                                                     .khronos_model = 131,
                                                     .samples = {{{0, 64}}}});

constexpr Codec bc5_codec = block_codec<decode_bc5>({.name = "bc5",
                                                     .integer_range = 1,
                                                     .colours = 2,
                                                     .usage = Usage::normal,
                                                     .format = TexelFormat::bc5,
                                                     .compress = compress_channels<2>,
                                                     .khronos_model = 132,
                                                     .samples = {{{0, 64}, {64, 64, 1}}}});

constexpr Codec bc6h_codec =
    block_codec<decode_bc6h>({.name = "bc6h",
                              .format = TexelFormat::bc6h,
                              .compress = compress_bc6h<false>,
                              .ceiling = Float4{max_half, max_half, max_half},
                              .khronos_model = 133,
                              .samples = {{{0, 128, khronos_float, 0, khronos_one}}}});

constexpr Codec signed_bc6h_codec =
    block_codec<decode_signed_bc6h>({.name = "bc6h-signed",
                                     .largest = max_half,
                                     .format = TexelFormat::bc6h_signed,
                                     .compress = compress_bc6h<true>,
                                     .ceiling = Float4{max_half, max_half, max_half},
                                     .khronos_model = 133,
                                     .samples = {{khronos_signed_block}}});

constexpr Codec bc7_codec = block_codec<decode_bc7>({.name = "bc7",
                                                     .integer_range = 255,
                                                     .format = TexelFormat::bc7,
                                                     .compress = compress_bc7,
                                                     .srgb = true,
                                                     .keeps_alpha = true,
                                                     .khronos_model = 134,
                                                     .samples = {{{0, 128}}}});

constexpr Codec uastc_hdr_codec =
    block_codec<decode_uastc>({.name = "uastc-hdr",
                               .format = TexelFormat::uastc_hdr,
                               .compress = compress_uastc,
                               .ceiling = Float4{uastc_ceiling, uastc_ceiling, uastc_ceiling},
                               .khronos_model = khronos_uastc_hdr,
                               .samples = {{{0, 128, khronos_float, 0, khronos_one}}}});

// These are only read.
constexpr Codec bc2_codec =
    block_codec<decode_bc2>({.name = "bc2", .integer_range = bc1_integer_range});
constexpr Codec signed_bc4_codec = block_codec<decode_signed_bc4>(
    {.name = "bc4", .integer_range = 1, .colours = 1, .usage = Usage::data});
constexpr Codec signed_bc5_codec = block_codec<decode_signed_bc5>(
    {.name = "bc5", .integer_range = 1, .colours = 2, .usage = Usage::normal});

}  // namespace pbrbake
