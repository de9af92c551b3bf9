#include "io/linear.h"

#include <algorithm>
#include <atomic>
#include <bit>
#include <cmath>

#include "core/alpha.h"
#include "core/option_ranges.h"
#include "core/report.h"
#include "core/wording.h"
#include "io/colour_tags.h"
#include "io/formats/gain_map.h"
#include "sphere/normals.h"

namespace pbrbake {
namespace {

/// Whether no value, even of alpha, is negative, infinite or NaN. That is the usual case, and is
/// told much faster than a texel is repaired.
bool is_sound(const Image& image, const Context& context) {
  std::atomic<bool> sound = true;
  parallel_rows(context, image.width(), image.height(), [&](int first, int end) {
    int faults = 0;
    for (const float value : std::span(image.texel(0, first), image.texel(0, end)))
      faults |= std::bit_cast<std::uint32_t>(value) > std::bit_cast<std::uint32_t>(FLT_MAX) ? 1 : 0;
    if (faults != 0) sound = false;
  });
  return sound;
}

Mended repair(Decoded& decoded, bool keep_negative, const Context& context) {
  if (std::ranges::all_of(decoded.levels,
                          [&](const Image& level) { return is_sound(level, context); }))
    return {};
  const float least = keep_negative ? -FLT_MAX : 0;
  std::atomic<long long> nans = 0;
  std::atomic<long long> negatives = 0;
  std::atomic<long long> infinities = 0;
  for_each_colour(decoded, context, [&](std::span<float> colour) {
    bool sound = true;
    for (const float value : colour) sound &= value >= least && value <= FLT_MAX;
    if (sound) return;
    const auto count = [&](std::atomic<long long>& counter, auto test) {
      if (std::any_of(colour.begin(), colour.end(), test)) ++counter;
    };
    count(nans, [](float value) { return std::isnan(value); });
    count(negatives, [&](float value) { return !keep_negative && value < 0; });
    count(infinities,
          [&](float value) { return value > FLT_MAX || (keep_negative && value < least); });
    for (float& value : colour) {
      if (value > FLT_MAX) value = decoded.stored.largest;
      if (!(value >= least)) value = keep_negative && value < 0 ? -decoded.stored.largest : 0;
    }
  });
  return {nans, negatives, infinities};
}

/// Undoes RGBM and its like, and the range scale, which it returns.
float expand(Decoded& decoded, const HdrInBytes* encoding, const LoadOptions& options,
             const Context& context) {
  Record& record = decoded.tags.record;
  float scale = record ? record->range_scale : 1;
  if (encoding != nullptr) {
    if (decoded.stored.integer_range == 0) {
      fail(Fault::unsuitable_input, "{} is kept in integers, but this file has floats",
           name_of(encoding->transfer));
    }
    if (!record || !record->transfer) scale = encoding->usual_scale;
    decoded.stored.format = name_of(encoding->transfer);
    for (Image& level : decoded.levels) level = map_texels<3>(level, encoding->decode);
  }
  if (options.transfer_scale) {
    check_range("<transfer-scale>", *options.transfer_scale, {1e-30, 1e30});
    if (record) {
      for (DirectionalLight& light : record->lights)
        for (double& value : light.irradiance) value *= *options.transfer_scale / scale;
    }
    scale = static_cast<float>(*options.transfer_scale);
  }
  if (scale == 1) return scale;
  for_each_colour(decoded, context, [&](std::span<float> colour) {
    for (float& value : colour) value = std::clamp(value * scale, -FLT_MAX, FLT_MAX);
  });
  return scale;
}

/// Makes the values light, by the first of these that speaks: the user, the picture's tags, its
/// format. Returns the space that it took.
ColourSpace decode_colour(Decoded& decoded, const Meaning& meaning, const Wanted& wanted,
                          const Context& context) {
  FileTags& tags = decoded.tags;
  const bool colour = meaning.usage == Usage::colour;
  const bool integers = decoded.stored.integer_range > 0;
  ColourSpace space = colour ? tags.colour : ColourSpace{};
  if (wanted.transfer) {
    space = {.curve = wanted.transfer == Transfer::srgb ? srgb_curve : linear_curve,
             .to_rec709 = integers ? std::nullopt : space.to_rec709};
    tags.picture = {.orientation = tags.picture.orientation};
  } else if (!colour || meaning.encoding != nullptr ||
             (tags.record && tags.record->usage != Usage::colour)) {
    space.curve = linear_curve;
  } else if (tags.picture.has_colour() &&
             (wanted.tags == Wanted::Tags::follow || meaning.layout != Layout::flat || !integers ||
              (wanted.tags == Wanted::Tags::ignore && is_hdr(tags.picture)))) {
    space = follow_picture_tags(decoded, context);
    tags.picture = {.orientation = tags.picture.orientation};
    return space;
  }
  follow_colour_space(decoded, space, context);
  return space;
}

}  // namespace

void drop_alpha(Decoded& decoded) {
  if (!has_alpha(decoded.levels.front().channels())) return;
  for (Image& level : decoded.levels) level = without_alpha(level);
}

void undo_multiplication(Decoded& decoded, const Context& context) {
  long long clipped = 0;
  for (Image& level : decoded.levels)
    clipped += divide_by_alpha(level, decoded.stored.integer_range > 0 ? 1 : FLT_MAX, context);
  decoded.stored.integer_range = std::min(decoded.stored.integer_range, 1);
  if (clipped > 0) {
    warn(context, "above-alpha",
         "its colour is multiplied by alpha, but is above alpha in {}, so dividing clips "
         "it.\n<alpha=straight> takes the colour as it is stored.",
         counted(clipped, "texel"));
  }
}

void pack_signed_normals(Decoded& decoded, const Context& context) {
  warn(context, "signed-normals", "its normals run from -1 to 1, and are moved to 0 to 1");
  for_each_colour(decoded, context, [](std::span<float> normal) {
    for (float& value : normal) value = (value + 1) / 2;
  });
}

Linearised make_linear(Decoded& decoded, const Meaning& meaning, const Wanted& wanted,
                       const Context& context) {
  const FileTags& tags = decoded.tags;
  if (tags.gain_map && (wanted.transfer || wanted.usage.value_or(Usage::colour) != Usage::colour)) {
    warn(context, "gain-map-ignored",
         "its gain map is left out, since its values are to be taken as they are stored");
  } else if (tags.gain_map) {
    apply_gain_map(*tags.gain_map, decoded, context);
  }
  if (meaning.alpha == Alpha::none) drop_alpha(decoded);
  if (meaning.signed_normals) pack_signed_normals(decoded, context);

  const std::optional<Packing>& packing = decoded.stored.packing;
  const bool is_signed = packing && packing->codec == &signed_bc6h_codec;
  const bool as_stored = wanted.as_stored || (tags.record && tags.record->grid);
  const bool keeps_negative =
      as_stored || wanted.keep_negative.value_or(is_signed && !wanted.likely_environment);
  Linearised result;
  if (decoded.stored.largest > 0 && !as_stored)
    result.mended = repair(decoded, keeps_negative, context);

  const bool multiplied = meaning.alpha == Alpha::premultiplied;
  const bool as_light = tags.colour.curve == srgb_curve;
  const bool in_codes = decoded.stored.integer_range > 0;
  if (multiplied && !as_light) undo_multiplication(decoded, context);
  const ColourSpace space = decode_colour(decoded, meaning, wanted, context);
  if (multiplied && as_light) undo_multiplication(decoded, context);
  // Only floats have a sign to keep.
  if (!keeps_negative || in_codes)
    result.mended.outside_rec709 = clip_to_rec709(decoded, space, context);
  result.range_scale = expand(decoded, meaning.encoding, wanted, context);
  if (packing && packing->lacks_blue() && meaning.usage == Usage::normal) {
    for (Image& level : decoded.levels) complete_normals(level);
  }
  return result;
}

void warn_of(const Mended& mended, float largest, const Context& context) {
  const auto report = [&](long long count, std::string_view texel, float value) {
    if (count > 0) warn(context, "texels-repaired", "{} set to {:g}", counted(count, texel), value);
  };
  report(mended.nans, "NaN texel", 0);
  report(mended.negatives, "negative texel", 0);
  report(mended.infinities, "infinite texel", largest);
  if (mended.outside_rec709 > 0) {
    warn(context, "outside-rec709", "colours outside Rec. 709 are clipped to it in {}",
         counted(mended.outside_rec709, "texel"));
  }
}

}  // namespace pbrbake
