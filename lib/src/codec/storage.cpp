#include "codec/storage.h"

#include <algorithm>

#include "codec/bc1_radiance.h"
#include "codec/losses.h"
#include "core/option_ranges.h"
#include "core/report.h"
#include "platform/memory.h"
#include "sphere/statistics.h"

namespace pbrbake {
namespace {

using enum TexelFormat;

constexpr double max_range_scale = 1e30;

float peak_of(const Statistics& light) {
  return *std::ranges::max_element(light.max);
}

/// A BC1 cube, or a picture with a range scale, holds radiance.
void choose_for_radiance(const TextureView& texture, bool scale_given, Storage& storage,
                         const Context& context) {
  const Statistics light = measure(texture.shape, *texture.levels.front(), context);
  const double floor = error_floor(light);
  if (!(floor > 0 && floor < max_range_scale)) return;
  if (!scale_given && (texture.recipe || peak_of(light) > 1)) {
    storage.range_scale = best_range_scale(texture, static_cast<float>(floor), context);
  }
  storage.radiance_floor = static_cast<float>(floor / storage.range_scale);
}

}  // namespace

void check_encoding(const EncodeOptions& options) {
  const TexelFormat format = options.format.value_or(rgba16f);
  if (const auto scale = options.range_scale) {
    if (!packing_of(format).codec->ends_at_one()) {
      fail("--range-scale is for formats that end at 1, and {} needs none", name_of(format));
    }
    check_range("--range-scale", *scale, {1 / max_range_scale, max_range_scale});
  }
  if (const auto cutoff = options.alpha_cutoff) {
    if (find_gpu_format(format, false, true) == nullptr)
      fail("--alpha-cutoff is for bc1, not {}", name_of(format));
    if (!(*cutoff > 0 && *cutoff <= 1))
      fail("--alpha-cutoff is {}, but must be above 0 and at most 1", *cutoff);
  }
}

Storage choose_storage(const TextureView& texture, const EncodeOptions& options,
                       const Context& context) {
  check_encoding(options);
  TexelFormat format = options.format.value_or(rgba16f);
  if (const auto twin = packing_of(format).codec->hdr_twin;
      twin && !options.range_scale &&
      peak_of(measure(texture.shape, *texture.levels.front(), context)) > 1)
    format = *twin;
  const Codec& codec = *packing_of(format).codec;
  Storage storage{
      .format = format,
      .quality = options.quality,
      .srgb = texture.usage == Usage::colour && codec.srgb,
      .range_scale = static_cast<float>(options.range_scale.value_or(codec.usual_range_scale))};
  if (options.alpha_cutoff) storage.alpha_cutoff = static_cast<float>(*options.alpha_cutoff);
  if (format == bc1 && storage.srgb && (texture.shape == Shape::cube || storage.range_scale != 1)) {
    choose_for_radiance(texture, options.range_scale.has_value(), storage, context);
  }
  return storage;
}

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
