#pragma once

#include <memory>
#include <span>
#include <string>

#include "codec/packed_texels.h"
#include "codec/storage.h"
#include "core/colour.h"
#include "core/input_file.h"
#include "core/output_files.h"
#include "io/encoded.h"
#include "io/picture_tags.h"
#include "pbrbake/context.h"
#include "pbrbake/io.h"

namespace pbrbake {

struct Decoded;

/// A picture in the depth of its file: a quarter of an Image's memory for most textures, and no
/// value changes on its way to another file. Nothing is repaired or made linear.
struct Raster {
  enum class Depth { bytes, words, floats };

  int width = 0;
  int height = 0;
  int channels = 0;
  Depth depth = Depth::bytes;
  /// The floats came from halves.
  bool halves = false;
  std::string container{};
  std::shared_ptr<void> memory{};
  /// Its file has, or is to have, the note that `wet` changed it. TIFF has no place for that.
  bool wet = false;
  /// What its file says. Only a container's own reader returns anything but straight.
  Alpha alpha = Alpha::straight;
  /// If it is written as OpenEXR, its colour is to be multiplied by its alpha.
  bool multiplies = false;
  /// Its file is a JPEG, a lossy WebP or BC1, all of which keep less of colour than of brightness.
  bool lossy = false;
  /// Its rows are the six faces of a cube.
  bool cube = false;
  PictureTags tags{};

  [[nodiscard]] std::size_t row_values() const {
    return static_cast<std::size_t>(width) * channels;
  }

  [[nodiscard]] std::uint8_t* data() const { return static_cast<std::uint8_t*>(memory.get()); }

  /// Calls `action` with all values, as a span of their own type.
  template <typename Action>
  void visit(Action action) const {
    const std::size_t count = row_values() * height;
    if (depth == Depth::bytes) action(std::span(data(), count));
    if (depth == Depth::words) action(std::span(static_cast<std::uint16_t*>(memory.get()), count));
    if (depth == Depth::floats) action(std::span(static_cast<float*>(memory.get()), count));
  }
};

/// The stored value that stands for 1.
template <typename Value>
inline constexpr float full_scale = sizeof(Value) == 1   ? 255
                                    : sizeof(Value) == 2 ? 65535
                                                         : 1;

/// The nearest stored value. Floats stay as they are.
template <typename Value>
Value stored_as(float value, bool srgb) {
  if constexpr (std::is_floating_point_v<Value>) {
    return value;
  } else {
    if (srgb && sizeof(Value) == 1) return srgb_code(value);
    const Float4 unit = saturate(splat(srgb ? static_cast<float>(srgb_encode(value)) : value));
    return static_cast<Value>(round_to_ints(unit * full_scale<Value>)[0]);
  }
}

[[nodiscard]] Raster blank_raster(int width, int height, int channels,
                                  Raster::Depth depth = Raster::Depth::bytes);
/// With texels of its own.
[[nodiscard]] Raster copy_of(const Raster& raster);

/// Level 0 of a file of any format. Colour gets Rec. 709's primaries, signed normals are packed,
/// and what we stored scaled becomes floats. Premultiplied colour is divided, unless
/// `alpha_is_data`. A gain map is left out. Throws Error with the cause alone.
[[nodiscard]] Raster read_raster(const std::filesystem::path& file, Usage usage,
                                 const Context& context, bool alpha_is_data = false);
/// The same for a picture within another file.
[[nodiscard]] Raster read_raster(Bytes content, Usage usage, const Context& context);

/// The same for one that has been decoded.
[[nodiscard]] Raster raster_of(Decoded decoded, Usage usage, const Context& context,
                               bool alpha_is_data = false);
/// The depth and the container of a decoded picture, without texels.
[[nodiscard]] Raster raster_like(const Decoded& decoded);

/// Whether `encode_raster` writes the container that a raster came from.
[[nodiscard]] bool keeps_container(const Raster& raster);
/// A file in the raster's container, or else a PNG, or an EXR for floats.
[[nodiscard]] Encoded encode_raster(const Raster& raster);
/// The container for a file of this name. Throws Error if it is none of those that are kept.
[[nodiscard]] std::string raster_container(const std::filesystem::path& file);

/// Integers of the storage's format, with the channels that the image has.
[[nodiscard]] Raster stored_raster(const Image& image, const Storage& storage);

/// Integers are scaled to 0..1, and if they are `colour`, made linear.
[[nodiscard]] Image to_image(const Raster& raster, bool colour, const Context& context);
/// The reverse, in the container of `like`, as near to its depth as that allows, and with its tags.
[[nodiscard]] Raster to_raster(const Image& image, bool colour, const Raster& like,
                               const Context& context);

}  // namespace pbrbake
