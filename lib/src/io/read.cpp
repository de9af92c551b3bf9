#include "io/read.h"

#include <algorithm>
#include <atomic>
#include <cmath>

#include "codec/packed_texels.h"
#include "core/colour.h"
#include "core/parallel.h"
#include "core/report.h"
#include "core/wording.h"
#include "io/formats.h"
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

void repair(Decoded& decoded, const Context& context) {
  std::atomic<long long> nans = 0;
  std::atomic<long long> negatives = 0;
  std::atomic<long long> infinities = 0;
  for_each_colour(decoded, context, [&](std::span<float> colour) {
    bool sound = true;
    for (const float value : colour) sound &= value >= 0 && value <= FLT_MAX;
    if (sound) return;
    const auto count = [&](std::atomic<long long>& counter, auto test) {
      if (std::any_of(colour.begin(), colour.end(), test)) ++counter;
    };
    count(nans, [](float value) { return std::isnan(value); });
    count(negatives, [](float value) { return value < 0; });
    count(infinities, [](float value) { return value > FLT_MAX; });
    for (float& value : colour) {
      if (value > FLT_MAX) value = decoded.largest;
      if (!(value >= 0)) value = 0;
    }
  });
  const auto report = [&](long long count, std::string_view texel, float value) {
    if (count > 0) warn(context, "{} set to {:g}", counted(count, texel), value);
  };
  report(nans, "NaN texel", 0);
  report(negatives, "negative texel", 0);
  report(infinities, "infinite texel", decoded.largest);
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

/// Undoes RGBM and the range scale.
void expand(Decoded& decoded, const FileRecord& record, const Context& context) {
  if (record.rgbm && decoded.levels.front().channels() == 4) {
    decoded.format = name_of(TexelFormat::rgbm);
    for (Image& level : decoded.levels)
      level = map_to_rgb(level, [](Float4 rgbm) { return float_from_rgbm(rgbm); });
  }
  if (record.range_scale == 1) return;
  for_each_colour(decoded, context, [&](std::span<float> colour) {
    for (float& value : colour) value = std::min(value * record.range_scale, FLT_MAX);
  });
}

Usage usage_of(const Decoded& decoded, const LoadOptions& options) {
  if (options.usage) return *options.usage;
  if (decoded.record) return decoded.record->usage;
  if (decoded.packing && decoded.packing->codec->usage != Usage::colour)
    return decoded.packing->codec->usage;
  if (layout_of(decoded, options) != Layout::flat) return Usage::colour;
  // Integers that are not sRGB would be spoilt by storing them as sRGB.
  const bool linear = options.transfer ? *options.transfer == Transfer::linear : decoded.linear;
  const bool data = linear && decoded.integer_range > 0 && options.likely_usage == Usage::colour;
  return data ? Usage::data : options.likely_usage;
}

/// Reads a container that gives a Raster, and scales its integers to 0..1.
Decoded decode_raster(const Container& container, const InputFile& file, const Context& context) {
  const Record record = container.read_record(file.bytes(), context);
  const Raster raster = container.read_raster(file.bytes(), context);
  file.release(file.bytes());
  const bool deep = raster.depth == Raster::Depth::words;
  Decoded result{.container = raster.container,
                 .format = format_name(raster.channels, deep ? 16 : 8, false),
                 .integer_range = deep ? 65535 : 255,
                 .record = record};
  result.levels.push_back(to_image(raster, false, context));
  return result;
}

}  // namespace

void interpret(Decoded& decoded, const LoadOptions& options, const Context& context) {
  decoded.usage = usage_of(decoded, options);
  if (decoded.usage == Usage::normal) pack_signed_normals(decoded, context);
  if (decoded.largest > 0 && !(decoded.record && decoded.record->grid)) repair(decoded, context);
  const FileRecord record = decoded.record.value_or(FileRecord{});
  const bool srgb = decoded.integer_range > 0 && !decoded.linear && !record.rgbm &&
                    decoded.usage == Usage::colour && record.usage == Usage::colour;
  if (options.transfer ? *options.transfer == Transfer::srgb : srgb) linearise(decoded, context);
  expand(decoded, record, context);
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
  if (outside > 0) {
    warn(context, "{} texels have colours outside Rec. 709's, and are clipped to it",
         outside.load());
  }
}

Decoded decode(const InputFile& file, std::string_view layer, const Context& context) {
  if (!layer.empty()) {
    if (!as_text(file.bytes()).starts_with(exr_signature))
      fail("--layer is for OpenEXR files, and this is none");
    return read_exr_layer(file, layer, context);
  }
  const Container* container = recognise_container(file.bytes());
  if (container == nullptr) return read_with_oiio(file, context);
  return container->read != nullptr ? container->read(file, context)
                                    : decode_raster(*container, file, context);
}

Layout layout_of(const Decoded& decoded, const LoadOptions& options) {
  if (options.layout) return *options.layout;
  const Image& base = decoded.levels.front();
  // An HDR panorama may well be called old_metal or the like.
  const bool likely_map = !options.usage && !decoded.record && !decoded.panorama &&
                          (options.likely_usage == Usage::normal ||
                           (options.likely_usage == Usage::data && decoded.integer_range > 0));
  const bool flat = !options.detect_layout || likely_map ||
                    options.usage.value_or(Usage::colour) != Usage::colour ||
                    (decoded.record && decoded.record->flat);
  if (decoded.panorama && !flat) return Layout::panorama;
  return flat && !decoded.cube ? Layout::flat : detect_layout(base.width(), base.height());
}

Decoded read_linear(const std::filesystem::path& path, const LoadOptions& options,
                    const Context& context) {
  const Context named = naming(path, context);
  try {
    Decoded decoded = decode(InputFile(path, context), options.layer, named);
    interpret(decoded, options, named);
    return decoded;
  } catch (const Error& error) {
    fail("cannot read {}: {}", path.string(), error.what());
  } catch (const std::bad_alloc&) {
    fail("cannot read {}: out of memory", path.string());
  }
}

}  // namespace pbrbake
