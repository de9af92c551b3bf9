#include "pbrbake/encode.h"

#include "codec/losses.h"
#include "platform/memory.h"

namespace pbrbake {

EncodedTexture encode_levels(const TextureView& texture, const Storage& storage,
                             const Context& context) {
  const Packing& packing = storage.gpu_format().packing;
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
    packing.codec->encode(*level, texture.faces(), storage, bytes, part);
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
