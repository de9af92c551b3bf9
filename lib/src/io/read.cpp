#include "io/read.h"

#include <algorithm>
#include <atomic>
#include <bit>
#include <cmath>

#include "codec/hdr_in_bytes.h"
#include "core/alpha.h"
#include "core/colour.h"
#include "core/option_ranges.h"
#include "core/parallel.h"
#include "core/report.h"
#include "core/wording.h"
#include "io/formats.h"
#include "io/gain_map.h"
#include "io/gpu_texture.h"
#include "io/unread_formats.h"
#include "sphere/layout.h"
#include "sphere/normals.h"

namespace pbrbake {
namespace {

/// Calls `change` on the colour channels of each texel of each level.
template <typename Change>
void for_each_colour(Decoded& decoded, const Context& context, Change change) {
  for (Image& image : decoded.levels) {
    parallel_rows(context, image.width(), image.height(), [&](int first, int end) {
      const int channels = image.channels();
      const float* last = image.texel(0, end);
      for (float* texel = image.texel(0, first); texel < last; texel += channels) {
        change(std::span(texel, colour_channels(channels)));
      }
    });
  }
}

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

void repair(Decoded& decoded, bool keep_negative, const Context& context) {
  if (std::ranges::all_of(decoded.levels,
                          [&](const Image& level) { return is_sound(level, context); }))
    return;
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
    count(negatives, [&](float value) { return value < least; });
    count(infinities, [](float value) { return value > FLT_MAX; });
    for (float& value : colour) {
      if (value > FLT_MAX) value = decoded.largest;
      if (!(value >= least)) value = 0;
    }
  });
  decoded.mended = {nans, negatives, infinities};
  warn_of(decoded.mended, decoded.largest, context);
}

void linearise(Decoded& decoded, const Context& context) {
  const int range = decoded.integer_range;
  const std::vector<float> table = range > 1 ? srgb_decode_table(range) : std::vector<float>();
  for_each_colour(decoded, context, [&](std::span<float> colour) {
    for (float& value : colour) {
      value = table.empty() ? static_cast<float>(std::min<double>(srgb_decode(value), FLT_MAX))
                            : table[std::lrint(value * static_cast<float>(range))];
    }
  });
}

/// Set if the file's alpha is part of its colour.
const HdrInBytes* encoding_of(const Decoded& decoded, const LoadOptions& options) {
  if (const HdrInBytes* chosen = hdr_in_bytes(options.transfer)) return chosen;
  return decoded.record && decoded.levels.front().channels() == 4
             ? hdr_in_bytes(decoded.record->transfer)
             : nullptr;
}

/// Undoes RGBM and its like, and the range scale.
void expand(Decoded& decoded, const LoadOptions& options, const Context& context) {
  const FileRecord record = decoded.record.value_or(FileRecord{});
  float scale = record.range_scale;
  if (const HdrInBytes* encoding = encoding_of(decoded, options)) {
    if (decoded.integer_range == 0) {
      fail("{} is kept in integers, but this file has floats", name_of(encoding->transfer));
    }
    if (!record.transfer) scale = encoding->usual_scale;
    decoded.format = name_of(encoding->transfer);
    for (Image& level : decoded.levels) level = map_texels<3>(level, encoding->decode);
  }
  if (options.transfer_scale) {
    check_range("--transfer-scale", *options.transfer_scale, {1e-30, 1e30});
    if (decoded.record) {
      for (DirectionalLight& light : decoded.record->lights)
        for (double& value : light.irradiance) value *= *options.transfer_scale / scale;
    }
    scale = static_cast<float>(*options.transfer_scale);
  }
  decoded.range_scale = scale;
  if (scale == 1) return;
  for_each_colour(decoded, context, [&](std::span<float> colour) {
    for (float& value : colour) value = std::min(value * scale, FLT_MAX);
  });
}

/// Whether a picture that has the proportions of `layout` shows by its alpha that it is a plain
/// one.
bool is_sprite(const Decoded& decoded, Layout layout, const LoadOptions& options,
               const Context& context) {
  if (options.likely_environment || (decoded.record && !decoded.record->wet) ||
      encoding_of(decoded, options) != nullptr)
    return false;
  const AlphaUse use = alpha_use(decoded.levels.front(), context);
  return use.translucent && use.visible && !use.bright &&
         !has_outline_of(decoded.levels.front(), layout);
}

/// How the options take this image. A file that holds a cube as such gives a vertical strip.
Layout layout_of(const Decoded& decoded, const LoadOptions& options, const Context& context) {
  if (options.layout) return *options.layout;
  if (decoded.cube) return Layout::vstrip;
  if (decoded.layers > 0 || decoded.depth > 0) return Layout::flat;
  if (decoded.record && decoded.record->layout && options.detect_layout)
    return *decoded.record->layout;
  const Image& base = decoded.levels.front();
  // An HDR panorama may well be called old_metal or the like.
  const bool likely_map = !options.usage && !decoded.record && !decoded.panorama &&
                          encoding_of(decoded, options) == nullptr &&
                          (options.likely_usage == Usage::normal ||
                           (options.likely_usage == Usage::data && decoded.integer_range > 0));
  const bool flat = !options.detect_layout || likely_map ||
                    options.usage.value_or(Usage::colour) != Usage::colour ||
                    (decoded.record && decoded.record->flat);
  if (decoded.panorama && !flat) return Layout::panorama;
  const Layout layout = flat ? Layout::flat : detect_layout(base.width(), base.height());
  if (options.as_stored && !unused_cells_are_blank(base, layout)) return Layout::flat;
  return layout == Layout::flat || is_sprite(decoded, layout, options, context) ? Layout::flat
                                                                                : layout;
}

/// In RGBM and its like, alpha varies and is seldom 0 or 1, and the colour is scaled up to make the
/// most of its codes. A sky with holes is mostly clear or opaque.
bool looks_like_hdr_in_bytes(const Image& image) {
  if (image.channels() != 4) return false;
  const std::span<const float> values = image.values();
  std::size_t count = 0;
  // Each face of a strip may have an opacity of its own.
  const std::size_t face = std::size_t{4} * image.width() * image.width();
  bool varies = false;
  for (std::size_t at = 0; at < values.size(); at += 4) {
    const Float4 texel = load4(&values[at]);
    count += texel[3] > 0 && texel[3] < nearly_opaque && max3(texel) >= 0.5F ? 1 : 0;
    varies |= at % face != 0 && texel[3] != values[at - 1];
  }
  return varies && 4 * count > 3 * values.size() / 4;
}

/// An environment is light first. Where its alpha cannot be that light's transparency, or is not
/// wanted, its colour is taken as it is stored.
void settle_alpha_of_environment(Decoded& decoded, const LoadOptions& options,
                                 const Context& context) {
  if (!options.keep_alpha) {
    if (options.likely_environment && decoded.integer_range > 0 && !options.transfer &&
        looks_like_hdr_in_bytes(decoded.levels.front())) {
      fail(
          "its alpha seems to hold part of its light.\nIf it is "
          "RGBM, "
          "RGBE or their like, --transfer decodes that. Otherwise, pass --alpha none.");
    }
    decoded.alpha = Alpha::straight;
    return;
  }
  const AlphaUse use = alpha_use(decoded.levels.front(), context);
  // One of six faces may well be all clear.
  const bool blank = !use.visible && decoded.layout != Layout::faces;
  if (blank || (decoded.alpha == Alpha::premultiplied && use.hidden_colour)) {
    warn(context,
         "its alpha is dropped, since it is 0 where the environment has light. --alpha straight "
         "keeps it.");
    decoded.alpha = Alpha::none;
    drop_void_alpha(decoded);
  }
}

Usage usage_of(const Decoded& decoded, const LoadOptions& options) {
  if (options.usage) return *options.usage;
  if (decoded.record) return decoded.record->usage;
  if (hdr_in_bytes(options.transfer) != nullptr) return Usage::colour;
  if (decoded.packing && decoded.packing->codec->usage != Usage::colour) {
    const bool normals =
        decoded.packing->codec->usage == Usage::normal &&
        (options.likely_usage == Usage::normal || can_be_normals(decoded.levels.front()));
    return normals ? Usage::normal : Usage::data;
  }
  if (decoded.layout != Layout::flat) return Usage::colour;
  // Integers that are not sRGB would be spoilt by storing them as sRGB.
  const bool linear = options.transfer ? *options.transfer == Transfer::linear : decoded.linear;
  const bool data = linear && decoded.integer_range > 0 && options.likely_usage == Usage::colour;
  return data ? Usage::data : options.likely_usage;
}

/// Reads a container that gives a Raster, and scales its integers to 0..1.
Decoded decode_raster(const Container& container, const InputFile& file, const Context& context) {
  const Record record = container.record_in(file.bytes(), context);
  const Raster raster = container.read_raster(file.bytes(), context);
  file.release(file.bytes());
  const bool deep = raster.depth == Raster::Depth::words;
  Decoded result{.container = raster.container,
                 .format = format_name(raster.channels, deep ? 16 : 8, false),
                 .integer_range = deep ? 65535 : 255,
                 .record = record,
                 .alpha = raster.alpha};
  result.levels.push_back(to_image(raster, false, context));
  return result;
}

/// `decode`, and then a JPEG's gain map, unless the options say what the stored values are.
Decoded decode_whole_range(const InputFile& file, const LoadOptions& options,
                           const Context& context) {
  Decoded decoded = decode(file, options.layer, context, options.whole_stack);
  if (decoded.container != "jpeg") return decoded;
  const bool unwanted = options.transfer || options.usage.value_or(Usage::colour) != Usage::colour;
  Context lenient = context;
  lenient.salvage |= unwanted;
  const std::optional<GainMap> map = find_gain_map(file.bytes(), lenient);
  if (map && unwanted) {
    warn(context, "its gain map is left out, since its values are to be taken as they are stored");
  } else if (map) {
    apply_gain_map(*map, decoded, context);
  }
  return decoded;
}

}  // namespace

void drop_void_alpha(Decoded& decoded) {
  if (decoded.alpha != Alpha::none || !has_alpha(decoded.levels.front().channels())) return;
  for (Image& level : decoded.levels) level = without_alpha(level);
}

bool is_multiplied(const Decoded& decoded, Usage usage) {
  return decoded.alpha == Alpha::premultiplied && has_alpha(decoded.levels.front().channels()) &&
         (usage == Usage::colour || !decoded.alpha_by_convention);
}

void undo_multiplication(Decoded& decoded, const Context& context) {
  long long clipped = 0;
  for (Image& level : decoded.levels)
    clipped += divide_by_alpha(level, decoded.integer_range > 0 ? 1 : FLT_MAX, context);
  decoded.integer_range = std::min(decoded.integer_range, 1);
  if (clipped > 0) {
    warn(context,
         "its colour is multiplied by alpha, but is above alpha in {}, so dividing clips it.\n"
         "--alpha straight takes the colour as it is stored.",
         counted(clipped, "texel"));
  }
}

void interpret(Decoded& decoded, const LoadOptions& options, const Context& context) {
  const bool alpha_is_colour = encoding_of(decoded, options) != nullptr;
  if (options.alpha || alpha_is_colour) {
    decoded.alpha = alpha_is_colour ? Alpha::straight : options.alpha.value_or(decoded.alpha);
    decoded.alpha_by_convention = false;
  }
  if (options.separate_alpha && decoded.alpha_by_convention) decoded.alpha = Alpha::straight;
  drop_void_alpha(decoded);
  decoded.layout = layout_of(decoded, options, context);
  decoded.usage = usage_of(decoded, options);
  if (decoded.usage == Usage::normal) pack_signed_normals(decoded, context);
  const bool is_signed = decoded.packing && decoded.packing->codec == &signed_bc6h_codec;
  if (decoded.largest > 0 && !options.as_stored && !(decoded.record && decoded.record->grid)) {
    repair(decoded, options.keep_negative.value_or(is_signed && !options.likely_environment),
           context);
  }
  if (decoded.layout != Layout::flat && !options.alpha && !alpha_is_colour && !options.as_stored)
    settle_alpha_of_environment(decoded, options, context);

  const FileRecord record = decoded.record.value_or(FileRecord{});
  const bool usually_srgb = decoded.integer_range > 0 && !decoded.linear && !record.transfer &&
                            decoded.usage == Usage::colour && record.usage == Usage::colour;
  const bool srgb = options.transfer ? *options.transfer == Transfer::srgb : usually_srgb;
  const bool multiplied = is_multiplied(decoded, decoded.usage);
  if (multiplied && !decoded.srgb) undo_multiplication(decoded, context);
  if (srgb) linearise(decoded, context);
  if (multiplied && decoded.srgb) undo_multiplication(decoded, context);
  expand(decoded, options, context);
  if (decoded.usage == Usage::colour) convert_primaries(decoded, context);
  if (decoded.packing && decoded.packing->lacks_blue() && decoded.usage == Usage::normal) {
    for (Image& level : decoded.levels) complete_normals(level);
  }
}

void pack_signed_normals(Decoded& decoded, const Context& context) {
  const Image& image = decoded.levels.front();
  if (decoded.integer_range > 0 || image.channels() < 3) return;
  // Which way gives them unit length?
  const auto flaw = [](Float4 n) { return std::min(1.0F, std::abs(dot3(n, n) - 1)); };
  double as_signed = 0;
  double as_packed = 0;
  for (int y = 0; y < image.height(); y += 1 + image.height() / 61) {
    for (int x = 0; x < image.width(); x += 1 + image.width() / 61) {
      as_signed += flaw(load_rgba(image, x, y));
      as_packed += flaw(2 * load_rgba(image, x, y) - 1);
    }
  }
  if (!(as_signed < 0.25 * as_packed)) return;
  warn(context, "its normals run from -1 to 1, and are moved to 0 to 1");
  for_each_colour(decoded, context, [](std::span<float> normal) {
    for (float& value : normal) value = (value + 1) / 2;
  });
}

void convert_primaries(Decoded& decoded, const Context& context) {
  if (!decoded.to_rec709 || decoded.levels.front().channels() < 3) return;
  std::atomic<long long> outside = 0;
  for_each_colour(decoded, context, [&, matrix = *decoded.to_rec709](std::span<float> colour) {
    const Vec3 rgb = matrix * Vec3{colour[0], colour[1], colour[2]};
    if (std::min({rgb.x, rgb.y, rgb.z}) < -0.01 * length(rgb)) ++outside;
    std::ranges::transform(std::array{rgb.x, rgb.y, rgb.z}, colour.begin(), [](double value) {
      return static_cast<float>(std::clamp<double>(value, 0, FLT_MAX));
    });
  });
  decoded.mended.outside_rec709 = outside;
  warn_of({.outside_rec709 = outside}, decoded.largest, context);
}

void warn_of(const Mended& mended, float largest, const Context& context) {
  const auto report = [&](long long count, std::string_view texel, float value) {
    if (count > 0) warn(context, "{} set to {:g}", counted(count, texel), value);
  };
  report(mended.nans, "NaN texel", 0);
  report(mended.negatives, "negative texel", 0);
  report(mended.infinities, "infinite texel", largest);
  if (mended.outside_rec709 > 0) {
    warn(context, "{} texels have colours outside Rec. 709's, and are clipped to it",
         mended.outside_rec709);
  }
}

Decoded decode(const InputFile& file, std::string_view layer, const Context& context,
               bool whole_stack) {
  const Container* container = recognise_container(file.bytes());
  if (container != nullptr && container->holds_stacks()) {
    Decoded decoded = container->read(file, context);
    if (layer.empty()) flatten_own_volume(decoded);
    if (!layer.empty() || !whole_stack) keep_one_layer(decoded, layer);
    return decoded;
  }
  if (!layer.empty()) {
    if (!as_text(file.bytes()).starts_with(exr_signature))
      fail("--layer is for OpenEXR files, arrays and volumes, and this is none");
    return read_exr_layer(file, layer, context);
  }
  if (container == nullptr) {
    check_known_unread(file.bytes());
    return read_with_oiio(file, context);
  }
  return container->read != nullptr ? container->read(file, context)
                                    : decode_raster(*container, file, context);
}

Decoded read_linear(const std::filesystem::path& path, const LoadOptions& options,
                    const Context& context) {
  Context named = naming(path, context);
  named.salvage = options.salvage;
  try {
    Decoded decoded = decode_whole_range(InputFile(path, context), options, named);
    interpret(decoded, options, named);
    return decoded;
  } catch (const Error& error) {
    fail("cannot read {}: {}", path.generic_string(), error.what());
  } catch (const std::bad_alloc&) {
    fail("cannot read {}: out of memory", path.generic_string());
  }
}

}  // namespace pbrbake
