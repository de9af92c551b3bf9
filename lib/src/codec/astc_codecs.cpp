// ASTC in each of its 2D block sizes, for LDR and for HDR.

#include "codec/astc.h"
#include "codec/block_batch.h"
#include "codec/half.h"
#include "codec/storage.h"
#include "core/colour.h"
#include "core/parallel.h"

namespace pbrbake {
namespace {

void encode_astc(const Image& image, int faces, const Storage& storage,
                 std::span<std::uint8_t> bytes, const Context& context) {
  const Packing& packing = storage.gpu_format().packing;
  const Codec& codec = *packing.codec;
  const int height = image.height() / faces;
  const auto rows = static_cast<int>(packing.rows(height));
  const std::size_t row_bytes = packing.face_bytes(image.width(), 1);
  const auto run = [&](int row, int /*worker*/) {
    const int top = row % rows * codec.block_height;
    Image texels(image.width(), std::min(codec.block_height, height - top), 4);
    for (int y = 0; y < texels.height(); ++y) {
      for (int x = 0; x < texels.width(); ++x) {
        const Float4 source = storage.scaled(load_rgba(image, x, row / rows * height + top + y));
        const Float4 value = min4(max4(source, Float4{}), codec.ceiling);
        std::memcpy(texels.texel(x, y), &value, sizeof value);
        if (storage.srgb) store3(min4(srgb_codes(value) / 255, splat(1)), texels.texel(x, y));
      }
    }
    compress_astc(codec, storage.srgb, storage.quality, texels,
                  bytes.subspan(row * row_bytes, row_bytes));
  };
  parallel_for(context, faces * rows, run, "compressing");
}

/// Reads the number at the start of `text`, and removes it and the letter after it.
constexpr int take_side(std::string_view& text) {
  int side = 0;
  for (; !text.empty() && text[0] >= '0' && text[0] <= '9'; text.remove_prefix(1))
    side = 10 * side + text[0] - '0';
  if (!text.empty()) text.remove_prefix(1);
  return side;
}

constexpr Codec astc_codec(std::size_t index) {
  const std::size_t number = static_cast<std::size_t>(TexelFormat::astc4x4) + index;
  const std::string_view name = Names<TexelFormat>::all.at(number);
  std::string_view size = name.substr(std::string_view("astc").size());
  Codec codec{.name = name,
              .block_width = take_side(size),
              .block_height = take_side(size),
              .unpack = unpack_astc,
              .format = static_cast<TexelFormat>(number),
              .encode = encode_astc,
              .keeps_alpha = true,
              .khronos_model = khronos_astc};
  if (index < astc_block_sizes) {
    codec.integer_range = 255;
    codec.srgb = true;
    codec.hdr_twin = std::optional(static_cast<TexelFormat>(number + astc_block_sizes));
    codec.samples = {{{0, 128}}};
  } else {
    codec.largest = max_half;
    codec.ceiling = Float4{max_half, max_half, max_half, 1};
    codec.samples = {{khronos_signed_block}};
  }
  return codec;
}

}  // namespace

constexpr std::array<Codec, 2 * astc_block_sizes> astc_codecs = [] {
  std::array<Codec, 2 * astc_block_sizes> codecs;
  for (std::size_t i = 0; i < codecs.size(); ++i) codecs.at(i) = astc_codec(i);
  return codecs;
}();

}  // namespace pbrbake
