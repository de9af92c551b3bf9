#include "pbrbake/volume.h"

#include "codec/half.h"
#include "core/report.h"
#include "io/container.h"
#include "io/formats/formats.h"
#include "io/formats/gpu_texture.h"
#include "io/output_names.h"

namespace pbrbake {
namespace {

std::string texels_of(const Image& image, int channels, bool half) {
  std::string bytes;
  for (int y = 0; y < image.height(); ++y) {
    for (int x = 0; x < image.width(); ++x) {
      const Float4 value = load_rgba(image, x, y);
      const Half4 halves = signed_half_from_float(value);
      for (int c = 0; c < channels; ++c) {
        bytes += half ? raw_bytes(std::uint16_t{halves[c]}) : raw_bytes(float{value[c]});
      }
    }
  }
  return bytes;
}

}  // namespace

Saved save(const std::filesystem::path& file, const Volume& volume, VolumePrecision precision,
           const SaveOptions& options, const Context& context) {
  const Image& image = volume.slices;
  const Container& container = container_of(file);
  if (image.values().empty() || volume.grid.slices < 1 || image.height() % volume.grid.slices != 0)
    fail(Fault::unsuitable_input, "a volume's picture must be a whole number of slices");
  if (volume.grid.slices > 1 || !container.is(".exr")) require_extension(file, {".dds", ".ktx2"});
  check_output(file, options);
  const bool fits =
      std::ranges::all_of(image.values(), [](float value) { return std::abs(value) <= max_half; });
  const bool half = fits && precision != VolumePrecision::full;
  if (!fits && precision == VolumePrecision::half) {
    fail(Fault::does_not_fit,
         "cannot write {}: it has values above {}, where halves end.\nPass <format=full>.", file,
         max_half);
  }
  const FileRecord record{.usage = Usage::data, .flat = true, .grid = volume.grid};
  const int channels = image.channels() == 1 && !container.is(".exr") ? 1 : 4;
  const std::string format = fmt::format("{}{}f", channels == 1 ? "r" : "rgba", half ? 16 : 32);
  const auto bytes = std::make_shared<std::string>(texels_of(image, channels, half));
  const Packing packing{half ? &half_codec : &float_codec, (half ? 2 : 4) * channels, channels};
  const GpuTexture texture{stored_extent({image.width(), image.height()}, record),
                           *std::ranges::find(gpu_formats(), packing, &GpuFormat::packing),
                           {.levels = {as_bytes(*bytes)}, .memory = bytes},
                           record};
  const Encoded content =
      container.is(".dds") ? write_dds(texture, options.dx10)
      : container.is(".ktx2")
          ? write_ktx2(texture, zstd_level_of(options), context)
          : write_exr(
                {image,
                 {.format = half ? TexelFormat::rgba16f : TexelFormat::rgba32f, .keeps_sign = true},
                 record});
  OutputFiles files(options.inputs, context);
  files.add(file, content.parts(), format);
  return {files.commit(), format};
}

}  // namespace pbrbake
