#include "codec/storage.h"

#include <algorithm>

#include "codec/bc1_radiance.h"
#include "codec/coverage.h"
#include "codec/losses.h"
#include "core/colour.h"
#include "core/option_ranges.h"
#include "core/report.h"
#include "platform/memory.h"
#include "sphere/stack.h"
#include "sphere/statistics.h"

namespace pbrbake {
namespace {

using enum TexelFormat;

constexpr double max_range_scale = 1e30;
// The scale of least error clips the glow that a sun leaves. It is doubled, at most so often, while
// more than this share of the light is lost.
constexpr int most_scale_steps = 2;
constexpr double most_loss_without_lights = 0.02;

float peak_of(const Statistics& light) {
  return *std::ranges::max_element(light.max);
}

/// A BC1 cube or octahedral chain, or a picture with a range scale, holds radiance.
void choose_for_radiance(const TextureView& texture, bool scale_given, Storage& storage,
                         const Context& context) {
  const Statistics light = measure(texture.shape, *texture.levels.front(), context);
  const double floor = error_floor(light);
  if (!(floor > 0 && floor < max_range_scale)) return;
  if (!scale_given && (texture.recipe || peak_of(light) > 1)) {
    storage.range_scale = best_range_scale(texture, static_cast<float>(floor), context);
    for (int step = 0;
         texture.without_lights && step < most_scale_steps &&
         share_above(texture, 0, splat(storage.range_scale), context) > most_loss_without_lights;
         ++step)
      storage.range_scale *= 2;
  }
  storage.radiance_floor = static_cast<float>(floor / storage.range_scale);
}

/// For the `size` bytes that follow `done` of `total`. It refers to `context`.
Context for_part(const Context& context, std::size_t done, std::size_t size, std::size_t total) {
  Context part = context;
  if (context.on_progress) {
    part.on_progress = [&context, done, size, total](std::string_view step, double share) {
      context.on_progress(step, (static_cast<double>(done) + share * static_cast<double>(size)) /
                                    static_cast<double>(total));
    };
  }
  return part;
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
    check_cutoff("--alpha-cutoff", *cutoff);
  }
  if (const auto cutoff = options.keep_coverage) {
    check_cutoff("--keep-coverage", *cutoff);
    if (!packing_of(format).codec->keeps_alpha && find_gpu_format(format, false, true) == nullptr)
      fail("--keep-coverage needs a format with alpha, and {} has none", name_of(format));
    if (options.alpha_cutoff.value_or(*cutoff) != *cutoff)
      fail("--keep-coverage and --alpha-cutoff must be the same, as both name the alpha test");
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
  if (options.keep_coverage && has_alpha(texture.levels.front()->channels())) {
    storage.keep_coverage = static_cast<float>(*options.keep_coverage);
    if (!codec.keeps_alpha) storage.alpha_cutoff = storage.keep_coverage;
  }
  if (format == bc1 && storage.srgb && texture.depth == 0 &&
      (texture.shape == Shape::cube || storage.range_scale != 1 ||
       (texture.recipe && texture.width() == texture.height()))) {
    choose_for_radiance(texture, options.range_scale.has_value(), storage, context);
  }
  return storage;
}

EncodedTexture encode_levels(const TextureView& texture, const Storage& storage,
                             const Context& context) {
  const Packing& packing = storage.gpu_format().packing;
  const Extent extent = texture.extent();
  std::vector<std::size_t> starts = {0};
  for (int level = 0; level < extent.levels; ++level) {
    const Image& image = *texture.levels[level];
    const int pictures = extent.pictures(level);
    starts.push_back(starts.back() +
                     pictures * packing.face_bytes(image.width(), image.height() / pictures));
  }
  const auto memory = allocate_zeroed<std::uint8_t>(starts.back());
  EncodedTexture result{.format = storage.format,
                        .srgb = storage.srgb,
                        .range_scale = storage.range_scale,
                        .memory = memory};
  for (int level = 0; level < extent.levels; ++level)
    result.levels.emplace_back(memory.get() + starts[level], memory.get() + starts[level + 1]);

  // Each layer has its own coverage and, as a cube, its own edges.
  const int layers = std::max(extent.layers, 1);
  std::size_t done = 0;
  for (int layer = 0; layer < layers; ++layer) {
    double share = 0;
    for (int level = 0; level < extent.levels; ++level) {
      const Image band = layers > 1 ? band_of(*texture.levels[level], layer, layers) : Image();
      const Image& image = layers > 1 ? band : *texture.levels[level];
      const std::size_t size = result.levels[level].size() / layers;
      const std::span bytes(memory.get() + starts[level] + layer * size, size);
      const Context part = for_part(context, done, size, starts.back());
      const int faces = extent.pictures(level) / layers;
      done += size;
      if (!storage.keep_coverage) {
        packing.codec->encode(image, faces, storage, bytes, part);
        continue;
      }
      if (level == 0) share = coverage(image, *storage.keep_coverage);
      const double found =
          encode_with_coverage(image, faces, storage, share, level == 0, bytes, part);
      if (std::abs(found - share) > 0.02 && image.width() * image.height() >= 64) {
        warn(context,
             "level {} covers {:.1f} %, and not {:.1f} %. A format with smaller blocks keeps that "
             "better.",
             level, 100 * found, 100 * share);
      }
    }
  }
  report_changed_light(texture, storage, result, context);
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
