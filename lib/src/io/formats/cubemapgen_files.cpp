#include "io/formats/cubemapgen_files.h"

#include <stb_image_write.h>

#include "codec/rgbe.h"
#include "core/report.h"
#include "io/formats/formats.h"
#include "io/formats/gpu_texture.h"

namespace pbrbake {
namespace {

constexpr int jpeg_quality = 100;

void append_texel(std::string& bytes, Float4 value, D3dFormat format) {
  for (int c = 0; c < (format == D3dFormat::r8g8b8 ? 3 : 4); ++c) {
    if (format <= D3dFormat::a8r8g8b8)
      bytes += raw_bytes(stored_as<std::uint8_t>(value[c < 3 ? 2 - c : c], false));
    if (format == D3dFormat::a16b16g16r16)
      bytes += raw_bytes(stored_as<std::uint16_t>(value[c], false));
    if (format == D3dFormat::a16b16g16r16f) {
      bytes += raw_bytes(static_cast<std::uint16_t>(
          small_float_bits<10>(min4(max4(value, Float4{}), splat(max_half)))[c]));
    }
    if (format == D3dFormat::a32b32g32r32f) bytes += raw_bytes(float{value[c]});
  }
}

GpuFormat gpu_format_of(D3dFormat format) {
  constexpr std::uint32_t bgra8_in_dxgi = 87;
  constexpr std::array<std::uint32_t, 5> in_dxgi = {bgra8_in_dxgi, bgra8_in_dxgi, 11, 10, 2};
  GpuFormat found =
      *find_gpu_format(&GpuFormat::dxgi, in_dxgi.at(static_cast<std::size_t>(format)));
  if (format == D3dFormat::r8g8b8) found.packing.bytes = found.packing.channels = 3;
  return found;
}

std::string pfm_of(const Image& rgb) {
  std::string content = fmt::format("PF\n{} {}\n-1.000000\n", rgb.width(), rgb.height());
  for (int y = rgb.height() - 1; y >= 0; --y)
    content.append(reinterpret_cast<const char*>(rgb.texel(0, y)), 3 * sizeof(float) * rgb.width());
  return content;
}

std::string bmp_of(const Raster& raster) {
  std::string content;
  const auto append = [](void* to, void* data, int size) {
    static_cast<std::string*>(to)->append(static_cast<const char*>(data), size);
  };
  if (stbi_write_bmp_to_func(append, &content, raster.width, raster.height, raster.channels,
                             raster.memory.get()) == 0)
    fail(Fault::over_limit, "the picture is too large for BMP");
  return content;
}

}  // namespace

float ceiling_of(D3dFile file, D3dFormat format) {
  if (file == D3dFile::hdr) return max_rgbe;
  if (file == D3dFile::pfm || (file == D3dFile::dds && format == D3dFormat::a32b32g32r32f))
    return FLT_MAX;
  return file == D3dFile::dds && format == D3dFormat::a16b16g16r16f ? max_half : 1;
}

Encoded write_d3d_dds(std::span<const Image> levels, int faces, D3dFormat format,
                      const FileRecord& record) {
  const auto bytes = std::make_shared<std::vector<std::string>>(levels.size());
  EncodedTexture texels{.memory = bytes};
  for (std::size_t level = 0; level < levels.size(); ++level) {
    std::string& stored = (*bytes)[level];
    const std::span<const float> values = levels[level].values();
    for (std::size_t at = 0; at < values.size(); at += 4)
      append_texel(stored, load4(&values[at]), format);
    texels.levels.push_back(as_bytes(stored));
  }
  return write_dds(
      {{levels[0].width(), levels[0].height() / faces, faces, static_cast<int>(levels.size())},
       gpu_format_of(format),
       texels,
       record},
      false);
}

Encoded write_d3d_picture(const Image& rgba, D3dFile file, D3dFormat format) {
  if (file == D3dFile::dds) return write_d3d_dds({&rgba, 1}, 1, format, {});
  if (file == D3dFile::hdr) return write_hdr({map_texels<3>(rgba)});
  if (file == D3dFile::pfm) return Encoded(pfm_of(map_texels<3>(rgba)));
  const bool png = file == D3dFile::png;
  const Raster raster =
      to_raster(png && format != D3dFormat::r8g8b8 ? rgba : map_texels<3>(rgba), false,
                {.depth = png && format >= D3dFormat::a16b16g16r16 ? Raster::Depth::words
                                                                   : Raster::Depth::bytes},
                {.threads = 1});
  return Encoded(png                    ? png_from_raster(raster)
                 : file == D3dFile::jpg ? jpeg_from_raster(raster, jpeg_quality)
                                        : bmp_of(raster));
}

}  // namespace pbrbake
