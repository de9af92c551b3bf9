#include "io/raster.h"

#include <algorithm>
#include <cmath>

#include "codec/half.h"
#include "core/pages.h"
#include "core/report.h"
#include "io/formats.h"
#include "io/read.h"
#include "io/stb_reader.h"

namespace pbrbake {
namespace {

Raster raster_from(const Decoded& decoded) {
  using enum Raster::Depth;
  const Image& image = decoded.levels.front();
  const bool deep = decoded.integer_range == 1 ||
                    (decoded.integer_range > 255 && !decoded.format.starts_with("bc"));
  Raster raster = blank_raster(image.width(), image.height(), image.channels(),
                               decoded.integer_range == 0 ? floats
                               : deep                     ? words
                                                          : bytes);
  raster.container = decoded.container;
  raster.halves = decoded.largest == max_half;
  raster.visit([&]<typename Value>(std::span<Value> values) {
    std::ranges::transform(image.values(), values.begin(), [](float value) {
      if constexpr (std::is_integral_v<Value>)
        value = std::round(std::clamp(value, 0.0F, 1.0F) * full_scale<Value>);
      return static_cast<Value>(value);
    });
  });
  return raster;
}

Image image_from(const Raster& raster) {
  Image image(raster.width, raster.height, raster.channels);
  raster.visit([&](auto values) { std::ranges::copy(values, image.values().begin()); });
  return image;
}

}  // namespace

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

Raster read_raster(const std::filesystem::path& file, const Context& context) {
  const InputFile input(file);
  const std::string_view text = as_text(input.bytes());
  if (text.starts_with(png_signature) || text.starts_with(jpeg_signature))
    return read_raster(input.bytes());
  if (looks_like_tga(input.bytes())) return tga_raster(input.bytes());
  return raster_from(decode(input, context));
}

Raster read_raster(Bytes content) {
  if (as_text(content).starts_with(png_signature)) return png_raster(content);
  if (as_text(content).starts_with(jpeg_signature)) return jpeg_raster(content);
  fail("it is neither PNG nor JPEG");
}

bool keeps_container(const Raster& raster) {
  constexpr auto kept =
      std::to_array<std::string_view>({"png", "jpeg", "tga", "tiff", "exr", "hdr"});
  return std::ranges::find(kept, raster.container) != kept.end();
}

void stage(OutputFiles& files, std::filesystem::path file, const Raster& raster) {
  const bool floats = raster.depth == Raster::Depth::floats;
  if (!keeps_container(raster)) file.replace_extension(floats ? ".exr" : ".png");
  const auto content = [&] {
    if (raster.container == "jpeg" || raster.container == "tga")
      return Encoded(write_with_stb(raster));
    if (raster.container == "tiff") return Encoded(write_tiff(raster));
    if (raster.container == "hdr") return write_hdr(image_from(raster), {});
    if (!floats) return Encoded(png_from_raster(raster));
    return write_exr(image_from(raster),
                     raster.halves ? TexelFormat::rgba16f : TexelFormat::rgba32f, {});
  };
  files.add(file, content().parts());
}

}  // namespace pbrbake
