#include "io/raster.h"

#include <algorithm>

#include "codec/half.h"
#include "codec/hdr_in_bytes.h"
#include "codec/losses.h"
#include "core/alpha.h"
#include "core/parallel.h"
#include "core/report.h"
#include "io/colour_tags.h"
#include "io/decode.h"
#include "io/formats/formats.h"
#include "io/formats/gpu_texture.h"
#include "io/linear.h"
#include "io/output_names.h"
#include "platform/memory.h"

namespace pbrbake {
namespace {

Raster raster_from(const Decoded& decoded) {
  Raster raster = to_raster(decoded.levels.front(), false, raster_like(decoded), {.threads = 1});
  raster.lossy = decoded.stored.format.starts_with("bc1");
  raster.cube = decoded.tags.cube;
  return raster;
}

/// Marks a file that `wet` changed. It stands near the start: as the record in PNG, EXR and HDR,
/// and as a comment in JPEG and TGA.
constexpr std::string_view wet_note = "version=1 wet=1";

bool is_scaled(const Record& record) {
  return record && (record->transfer || record->range_scale != 1);
}

/// Divides by alpha, and leaves sRGB as sRGB.
void make_straight(Decoded& decoded, Usage usage, const Context& context) {
  const bool in_light = decoded.tags.colour.curve == srgb_curve && usage == Usage::colour;
  const auto recode = [&](double (*curve)(double)) {
    decoded.levels.front() = map_texels<4>(decoded.levels.front(), [&](Float4 texel) {
      for (int c = 0; c < 3; ++c) texel[c] = static_cast<float>(curve(texel[c]));
      return texel;
    });
  };
  if (in_light) recode(srgb_decode);
  undo_multiplication(decoded, context);
  if (in_light) recode(srgb_encode);
}

Raster read_any(const InputFile& input, Usage usage, bool alpha_is_data, const Context& context) {
  const Bytes bytes = input.bytes();
  const Container* container = recognise_container(bytes);
  if (container != nullptr && container->read_raster != nullptr &&
      !is_scaled(container->record_in(bytes, context))) {
    Raster raster = container->read_raster(bytes, context);

    if (raster.alpha == Alpha::straight) return raster;
  }
  return raster_of(decode_file(input, "", context), usage, context, alpha_is_data);
}

}  // namespace

Raster raster_like(const Decoded& decoded) {
  using enum Raster::Depth;
  const StoredAs& stored = decoded.stored;
  const bool deep = stored.integer_range == 1 || (stored.integer_range > 255 && !stored.packing);
  return {.channels = decoded.levels.front().channels(),
          .depth = stored.integer_range == 0 ? floats
                   : deep                    ? words
                                             : bytes,
          .halves = stored.largest == max_half,
          .container = stored.container,
          .tags = decoded.tags.picture};
}

Raster raster_of(Decoded decoded, Usage usage, const Context& context, bool alpha_is_data) {
  choose_layer(decoded, {});
  decoded.tags.gain_map.reset();
  if (is_scaled(decoded.tags.record)) {
    const Wanted wanted{{.usage = usage}};
    make_linear(decoded, meaning_of(decoded, wanted, context), wanted, context);
    decoded.stored.integer_range = 0;
    // Its values no longer fit, so `keeps_container` must not know this name.
    decoded.stored.container.insert(0, "scaled ");
    return raster_from(decoded);
  }
  if (decoded.tags.alpha == Alpha::none) drop_alpha(decoded);
  const bool multiplied = is_multiplied(decoded, alpha_is_data ? Usage::data : usage);
  if (multiplied) make_straight(decoded, usage, context);
  if (usage == Usage::colour && decoded.stored.integer_range == 0) {
    follow_colour_space(decoded, decoded.tags.colour, context);
    warn_of({.outside_rec709 = clip_to_rec709(decoded, decoded.tags.colour, context)}, 0, context);
  }
  if (usage == Usage::colour && decoded.stored.container == memory_container &&
      decoded.stored.integer_range > 0 && decoded.tags.colour.curve == linear_curve) {
    for_each_colour(decoded, context, [](std::span<float> colour) {
      for (float& value : colour) value = static_cast<float>(srgb_encode(value));
    });
  }
  if (usage == Usage::normal && has_signed_normals(decoded)) pack_signed_normals(decoded, context);
  Raster raster = raster_from(decoded);

  raster.multiplies = multiplied;
  return raster;
}

Raster blank_raster(int width, int height, int channels, Raster::Depth depth) {
  Raster raster{width, height, channels, depth};
  raster.memory = allocate_zeroed(raster.row_values() * height << static_cast<int>(depth));
  return raster;
}

Raster copy_of(const Raster& raster) {
  Raster copy = raster;
  copy.memory = blank_raster(raster.width, raster.height, raster.channels, raster.depth).memory;
  raster.visit(
      [&](auto values) { std::memcpy(copy.memory.get(), values.data(), values.size_bytes()); });
  return copy;
}

Raster read_raster(const std::filesystem::path& file, Usage usage, const Context& context,
                   bool alpha_is_data) {
  const InputFile input(file, context);
  Raster raster = read_any(input, usage, alpha_is_data, context);
  raster.wet = as_text(input.bytes()).substr(0, 1024).find(wet_note) != std::string_view::npos;
  return raster;
}

Raster read_raster(Bytes content, Usage usage, const Context& context) {
  const Container* container = recognise_container(content);
  // The other readers may need a file to open.
  if (container == nullptr ||
      (container->read_raster == nullptr && !container->is(".dds") && !container->is(".ktx2")))
    fail(Fault::unsupported, "it is not PNG, JPEG, WebP, DDS or KTX2.\nExport it as PNG.");
  return read_any(InputFile(content), usage, false, context);
}

bool keeps_container(const Raster& raster) {
  constexpr auto kept =
      std::to_array<std::string_view>({"png", "jpeg", "tga", "tiff", "exr", "hdr"});
  return std::ranges::find(kept, raster.container) != kept.end();
}

Encoded encode_raster(const Raster& raster) {
  const Record record = raster.wet ? Record(FileRecord{.wet = true}) : std::nullopt;
  if (raster.container == "jpeg") return Encoded(jpeg_from_raster(raster, 100, record));
  if (raster.container == "tga") return Encoded(tga_from_raster(raster, record));
  if (raster.container == "tiff") return Encoded(write_tiff(raster));
  if (raster.depth != Raster::Depth::floats) return Encoded(png_from_raster(raster, record));
  const Image image = to_image(raster, false, {.threads = 1});
  if (raster.container == "hdr") return write_hdr({.image = image, .record = record});
  const Storage storage{.format = raster.halves ? TexelFormat::rgba16f : TexelFormat::rgba32f,
                        .keeps_sign = true};
  if (!raster.multiplies || !channel_use(image).alpha) return write_exr({image, storage, record});
  return write_exr({multiplied_by_alpha(image, true), storage,
                    FileRecord{.flat = !raster.wet, .wet = raster.wet, .premultiplied = true}});
}

std::string raster_container(const std::filesystem::path& file) {
  const std::string extension = extension_of(file);
  const std::string container = extension == ".jpg"   ? "jpeg"
                                : extension == ".tif" ? "tiff"
                                                      : extension.substr(extension.empty() ? 0 : 1);
  if (!keeps_container({.container = container})) {
    fail(Fault::bad_option,
         "cannot write {}: its extension must be .png, .jpg, .tga, .tif, .exr or .hdr", file);
  }
  return container;
}

Raster stored_raster(const Image& image, const Storage& storage) {
  if (storage.format == TexelFormat::rgba16 || storage.format == TexelFormat::r16) {
    const bool red = storage.format == TexelFormat::r16;
    Raster raster = blank_raster(image.width(), image.height(), red ? 1 : image.channels(),
                                 Raster::Depth::words);
    auto* code = static_cast<std::uint16_t*>(raster.memory.get());
    for (std::size_t at = 0; at < image.values().size(); at += image.channels()) {
      const Float4 value = storage.scaled(load_rgba(&image.values()[at], image.channels()));
      for (int c = 0; c < raster.channels; ++c) {
        const bool alpha = c == colour_channels(raster.channels);
        *code++ = stored_as<std::uint16_t>(value[alpha ? 3 : c], storage.srgb && !alpha);
      }
    }
    return raster;
  }
  const std::optional<Transfer> transfer = transfer_of(storage.format);
  const int channels = transfer ? 4 : image.channels();
  Raster raster = blank_raster(image.width(), image.height(), channels);
  std::uint8_t* code = raster.data();
  for (int y = 0; y < image.height(); ++y) {
    for (int x = 0; x < image.width(); ++x) {
      const Float4 value = storage.scaled(load_rgba(image, x, y));
      const std::uint32_t packed = !transfer ? rgba8_from_float(value, storage.srgb)
                                   : transfer == Transfer::rgbm ? rgbm_from_float(value)
                                                                : rgbp_from_float(value);
      for (int c = 0; c < channels; ++c) {
        *code++ = static_cast<std::uint8_t>(packed >> 8 * (c == colour_channels(channels) ? 3 : c));
      }
    }
  }
  return raster;
}

Image to_image(const Raster& raster, bool colour, const Context& context) {
  Image image(raster.width, raster.height, raster.channels);
  raster.visit([&]<typename Value>(std::span<Value> values) {
    const bool srgb = colour && std::is_integral_v<Value>;
    const std::vector<float> table =
        srgb ? srgb_decode_table(static_cast<int>(full_scale<Value>)) : std::vector<float>();
    parallel_rows(context, raster.width, raster.height, [&](int first, int end) {
      const int decoded = srgb ? colour_channels(raster.channels) : 0;
      float* to = image.texel(0, first);
      for (std::size_t at = first * raster.row_values(); at < end * raster.row_values();) {
        for (int c = 0; c < raster.channels; ++c, ++at) {
          *to++ = c < decoded ? table[static_cast<std::size_t>(values[at])]
                              : static_cast<float>(values[at]) / full_scale<Value>;
        }
      }
    });
  });
  return image;
}

Raster to_raster(const Image& image, bool colour, const Raster& like, const Context& context) {
  using enum Raster::Depth;
  Raster::Depth depth = like.depth;
  if (like.container == "jpeg" || like.container == "tga") depth = bytes;
  if (like.container == "png") depth = std::min(depth, words);
  if (like.container == "exr" || like.container == "hdr") depth = floats;
  Raster raster = blank_raster(image.width(), image.height(), image.channels(), depth);
  raster.halves = depth == floats && (like.halves || like.depth != floats);
  raster.container = like.container;
  raster.wet = like.wet;
  raster.multiplies = like.multiplies && colour;
  raster.tags = like.tags;
  raster.visit([&]<typename Value>(std::span<Value> values) {
    parallel_rows(context, raster.width, raster.height, [&](int first, int end) {
      const int encoded = colour ? colour_channels(raster.channels) : 0;
      const float* from = image.texel(0, first);
      for (std::size_t at = first * raster.row_values(); at < end * raster.row_values();) {
        for (int c = 0; c < raster.channels; ++c)
          values[at++] = stored_as<Value>(*from++, c < encoded);
      }
    });
  });
  return raster;
}

}  // namespace pbrbake
