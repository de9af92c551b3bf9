#include "codec/storage.h"

#include <algorithm>

#include "codec/bc1_radiance.h"
#include "codec/coverage.h"
#include "codec/half.h"
#include "codec/light_balance.h"
#include "codec/losses.h"
#include "codec/rdo.h"
#include "codec/rdo_parts.h"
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
/// How far blocks may change a level's light if none had to be moved. The smallest levels have too
/// few colours to promise more.
constexpr double loose_light_tolerance = 0.1;

float peak_of(const Statistics& light) {
  return *std::ranges::max_element(light.max);
}

/// A BC1 cube or octahedral chain, or a picture with a range scale, holds radiance.
void choose_for_radiance(const TextureView& texture, const EncodeOptions& options, Storage& storage,
                         const Context& context) {
  const Statistics light = measure(texture.shape, *texture.levels.front(), context);
  const double floor = error_floor(light);
  if (!(floor > 0 && floor < max_range_scale)) return;
  if (!options.range_scale && (texture.recipe || peak_of(light) > 1)) {
    storage.range_scale = best_range_scale(texture, static_cast<float>(floor), context);
    storage.scale_may_grow = true;
  }
  storage.radiance_floor = static_cast<float>(floor / storage.range_scale);
}

/// Grows the scale until the light that has to move makes only a small disc, if that costs little,
/// and beyond that until the light fits. If it never does, the result is that of the largest scale.
FittedTexture fit_by_growing(Storage& storage, const TextureView& texture, const Context& context) {
  // A disc of 4 degrees in radius covers this share of the sphere.
  constexpr double small_disc = 0.0012;
  constexpr double cheap_error_ratio = 1.4;
  const float floor = storage.radiance_floor.value_or(0) * storage.range_scale;
  const auto spreads_far = [&](float scale) {
    return share_above(texture, 0, splat(scale), context) * floor / floor_share >
           small_disc * scale;
  };
  if (!spreads_far(storage.range_scale)) {
    FittedTexture fitted = fit_under(texture, splat(storage.range_scale), false, context);
    if (!fitted.failure) return fitted;
  }
  const std::vector<ScaleAndError> scales =
      affordable_range_scales(texture, floor, storage.range_scale, context);
  std::size_t at = 0;
  while (at + 1 < scales.size() && scales[at + 1].error_ratio <= cheap_error_ratio &&
         spreads_far(scales[at].scale))
    ++at;
  for (;; at = std::min(at + 2, scales.size() - 1)) {
    storage.range_scale = scales[at].scale;
    storage.radiance_floor = floor / storage.range_scale;
    FittedTexture fitted = fit_under(texture, splat(storage.range_scale), false, context);
    if (!fitted.failure || at + 1 == scales.size()) return fitted;
  }
}

/// Zeroed. Each level runs from its start to the next.
EncodedTexture levels_from(const std::vector<std::size_t>& starts, const Storage& storage) {
  const auto memory = allocate_zeroed<std::uint8_t>(starts.back());
  EncodedTexture result{.format = storage.format,
                        .srgb = storage.srgb,
                        .range_scale = storage.range_scale,
                        .memory = memory};
  for (std::size_t level = 0; level + 1 < starts.size(); ++level)
    result.levels.emplace_back(memory.get() + starts[level], memory.get() + starts[level + 1]);
  return result;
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

void encode_covering(const Image& image, int faces, const Storage& storage, double share, int level,
                     std::span<std::uint8_t> bytes, const Context& context) {
  const double found =
      encode_with_coverage(image, faces, storage, share, level == 0, bytes, context);
  if (std::abs(found - share) > 0.02 && image.width() * image.height() >= 64) {
    warn(context, "coverage-missed",
         "level {} covers {:.1f} %, and not {:.1f} %. A format with smaller blocks keeps that "
         "better.",
         level, 100 * found, 100 * share);
  }
}

}  // namespace

void check_encoding(const EncodeOptions& options) {
  const TexelFormat format = options.format.value_or(rgba16f);
  if (const auto scale = options.range_scale) {
    if (!packing_of(format).codec->ends_at_one()) {
      fail(Fault::bad_option, "<range-scale> is for formats that end at 1, and {} needs none",
           name_of(format));
    }
    check_range("<range-scale>", *scale, {1 / max_range_scale, max_range_scale});
  }
  check_range("<rdo>", options.rdo, rdo_strengths);
  if (options.rdo > 0 && rdo_format(format) == nullptr) {
    fail(Fault::bad_option, "<rdo> is for bc1, bc3, bc4, bc5, bc6h and bc7, not {}",
         name_of(format));
  }
  if (const auto cutoff = options.alpha_cutoff) {
    if (find_gpu_format(format, false, true) == nullptr)
      fail(Fault::bad_option, "<alpha-cutoff> is for bc1, not {}", name_of(format));
    check_cutoff("<alpha-cutoff>", *cutoff);
  }
  if (const auto cutoff = options.keep_coverage) {
    check_cutoff("<keep-coverage>", *cutoff);
    if (!packing_of(format).codec->keeps_alpha && find_gpu_format(format, false, true) == nullptr) {
      fail(Fault::bad_option, "<keep-coverage> needs a format with alpha, and {} has none",
           name_of(format));
    }
    if (options.alpha_cutoff.value_or(*cutoff) != *cutoff) {
      fail(Fault::output_clash,
           "<keep-coverage> and <alpha-cutoff> must be the same, as both name the alpha test");
    }
  }
}

Storage choose_storage(const TextureView& texture, const EncodeOptions& options,
                       const Context& context) {
  check_encoding(options);
  TexelFormat format = options.format.value_or(rgba16f);
  if (!options.format && !options.clip &&
      (exceeds(texture, max_half, context) || is_too_faint_for_halves(texture, context) ||
       (options.keep_sign && least_value(texture) < -max_half)))
    format = rgba32f;
  if (const auto twin = packing_of(format).codec->hdr_twin;
      twin && !options.range_scale &&
      peak_of(measure(texture.shape, *texture.levels.front(), context)) > 1)
    format = *twin;
  if (format == uastc_hdr && texture.depth > 0) {
    fail(Fault::unsuitable_input,
         "no transcoder takes a volume in uastc-hdr.\nPass <format=rgb9e5>.");
  }
  const Codec& codec = *packing_of(format).codec;
  Storage storage{
      .format = format,
      .quality = options.quality,
      .srgb = texture.usage == Usage::colour && codec.srgb,
      .range_scale = static_cast<float>(options.range_scale.value_or(codec.usual_range_scale))};
  storage.rdo = static_cast<float>(options.rdo);
  storage.keeps_sign = options.keep_sign && format == rgba16f && least_value(texture) < 0;
  if (options.alpha_cutoff) storage.alpha_cutoff = static_cast<float>(*options.alpha_cutoff);
  if (const auto cutoff = options.keep_coverage ? options.keep_coverage : options.alpha_cutoff;
      cutoff && has_alpha(texture.levels.front()->channels())) {
    storage.keep_coverage = static_cast<float>(*cutoff);
    if (!codec.keeps_alpha) storage.alpha_cutoff = storage.keep_coverage;
  }
  if (format == bc1 && storage.srgb && texture.depth == 0 &&
      (texture.shape == Shape::cube || storage.range_scale != 1 ||
       (texture.recipe && texture.width() == texture.height()))) {
    choose_for_radiance(texture, options, storage, context);
  }
  return storage;
}

FittedTexture fit_to(Storage& storage, const TextureView& texture, bool clip,
                     std::string_view floats, const Context& context) {
  const Codec& codec = storage.codec();
  const std::string other = phrase("<format={}>", codec.ends_at_one() ? "rgba16f" : "rgba32f");
  if (floats.empty()) floats = other;
  FittedTexture fitted =
      storage.scale_may_grow && !clip
          ? fit_by_growing(storage, texture, context)
          : fit_under(texture, codec.ceiling * storage.range_scale, clip, context);
  report_fit(fitted, {codec.ceiling[0] * storage.range_scale, name_of(storage.format), floats},
             clip, context);
  const bool moved = !fitted.changed.empty();
  const bool sky = spaces_of(texture, 0)[0][0].kind != TexelPatch::Kind::flat;
  const bool holds_light = moved || !codec.ends_at_one() || (sky && storage.radiance_floor);
  if (!clip && holds_light && codec.has_blocks() && codec.colours == 3 && !storage.keep_coverage &&
      texture.usage == Usage::colour && storage.format != bc6h_signed)
    storage.light_tolerance = moved ? light_tolerance - fitted.worst_lost : loose_light_tolerance;
  return fitted;
}

EncodedTexture blank_levels(const Extent& extent, const Storage& storage) {
  std::vector<std::size_t> starts = {0};
  for (int level = 0; level < extent.levels; ++level) {
    const Extent own = extent.from_level(level);
    starts.push_back(starts.back() + own.pictures(0) * storage.gpu_format().packing.face_bytes(
                                                           own.width, own.height));
  }
  return levels_from(starts, storage);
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
  EncodedTexture result = levels_from(starts, storage);

  // Each layer has its own coverage and, as a cube, its own edges.
  const int layers = std::max(extent.layers, 1);
  std::size_t done = 0;
  for (int layer = 0; layer < layers; ++layer) {
    double share = 0;
    for (int level = 0; level < extent.levels; ++level) {
      const Image band = layers > 1 ? band_of(*texture.levels[level], layer, layers) : Image();
      const Image& image = layers > 1 ? band : *texture.levels[level];
      const std::size_t size = result.levels[level].size() / layers;
      const std::span bytes = bytes_to_fill(result, level).subspan(layer * size, size);
      const Context part = for_part(context, done, size, starts.back());
      const int faces = extent.pictures(level) / layers;
      done += size;
      // Optimising takes nearly all of the time.
      Context first = part;
      if (storage.rdo > 0) first.on_progress = {};
      if (storage.keep_coverage) {
        if (level == 0) share = coverage(image, *storage.keep_coverage);
        encode_covering(image, faces, storage, share, level, bytes, first);
      } else {
        packing.codec->encode(image, faces, storage, bytes, first);
      }
      if (storage.rdo > 0) {
        optimise_rate(image, faces, texture.shape == Shape::cube || texture.octahedral, storage,
                      bytes, part);
      }
    }
  }
  for (int level = 0; storage.light_tolerance && level < extent.levels; ++level) {
    balance_light(texture, level, storage, *storage.light_tolerance, bytes_to_fill(result, level),
                  context);
  }
  return result;
}

EncodedTexture encode(const Texture& texture, const EncodeOptions& options,
                      const Context& context) {
  return encode(TextureView(texture), options, context);
}

EncodedTexture encode(const TextureView& view, const EncodeOptions& options,
                      const Context& context) {
  Storage storage = choose_storage(view, options, context);
  const FittedTexture fitted = fit_to(storage, view, options.clip, "", context);
  EncodedTexture result = encode_levels(fitted.view, storage, context);
  report_losses(view, storage, context);
  result.light_lost = fitted.light_lost;
  result.light_moved = fitted.light_moved;
  return result;
}

}  // namespace pbrbake
