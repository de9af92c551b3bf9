#include "pbrbake/encode.h"

#include <cstring>

#include "codec/bc1_radiance.h"
#include "codec/block_encode.h"
#include "codec/losses.h"
#include "codec/packed_texels.h"
#include "core/colour.h"
#include "core/parallel.h"
#include "platform/memory.h"

namespace pbrbake {
namespace {

template <typename Pack>
void pack_texels(const Image& image, std::span<std::uint8_t> bytes, const Context& context,
                 Pack pack) {
  constexpr std::size_t texel_bytes = sizeof pack(Float4{});
  parallel_rows(context, image.width(), image.height(), [&](int first, int end) {
    const int channels = image.channels();
    std::uint8_t* to = &bytes[texel_bytes * first * image.width()];
    const float* last = image.texel(0, end);
    for (const float* from = image.texel(0, first); from < last;
         from += channels, to += texel_bytes) {
      const auto packed = pack(load_rgba(from, channels));
      std::memcpy(to, &packed, texel_bytes);
    }
  });
}

void encode_level(const Image& image, int faces, const Storage& storage,
                  std::span<std::uint8_t> bytes, const Context& context) {
  const auto with = [&](auto pack) { pack_texels(image, bytes, context, pack); };
  const Float4 scale = {storage.range_scale, storage.range_scale, storage.range_scale, 1};
  switch (storage.format) {
    case TexelFormat::rgba16f:
      with([](Float4 texel) { return half_from_float(texel); });
      break;
    case TexelFormat::rgba32f:
      with([](Float4 texel) { return texel; });
      break;
    case TexelFormat::r11g11b10f:
      with([](Float4 texel) { return r11g11b10f_from_float(texel); });
      break;
    case TexelFormat::rgb9e5:
      with([](Float4 texel) { return rgb9e5_from_float(texel); });
      break;
    case TexelFormat::rgbm:
      with([&](Float4 texel) { return rgbm_from_float(texel / scale); });
      break;
    case TexelFormat::rgba8:
      with([&](Float4 texel) { return rgba8_from_float(texel / scale, storage.srgb); });
      break;
    default:
      encode_blocks(image, faces, storage, bytes, context);
      if (storage.radiance_floor) refine_radiance(image, faces, storage, bytes, context);
  }
}

}  // namespace

EncodedTexture encode_levels(const TextureView& texture, const Storage& storage,
                             const Context& context) {
  const Packing packing = packing_of(storage.format);
  const auto bytes_of = [&](const Image* level) {
    return texture.faces() * packing.face_bytes(level->width(), face_height(texture.shape, *level));
  };
  std::size_t total = 0;
  for (const Image* level : texture.levels) total += bytes_of(level);
  const auto memory = allocate_zeroed<std::uint8_t>(total);

  EncodedTexture result{.format = storage.format,
                        .srgb = storage.srgb,
                        .range_scale = storage.range_scale,
                        .memory = memory};
  std::size_t done = 0;
  for (const Image* level : texture.levels) {
    const std::span bytes(memory.get() + done, bytes_of(level));
    Context part = context;
    if (context.on_progress) {
      part.on_progress = [&](std::string_view step, double share) {
        context.on_progress(
            step, (static_cast<double>(done) + share * static_cast<double>(bytes.size())) /
                      static_cast<double>(total));
      };
    }
    encode_level(*level, texture.faces(), storage, bytes, part);
    result.levels.emplace_back(bytes);
    done += bytes.size();
  }
  return result;
}

EncodedTexture encode(const Texture& texture, const EncodeOptions& options,
                      const Context& context) {
  const TextureView view(texture);
  const Storage storage = choose_storage(view, options, context);
  EncodedTexture result = encode_levels(view, storage, context);
  result.light_lost = report_losses(view, storage, context);
  return result;
}

}  // namespace pbrbake
