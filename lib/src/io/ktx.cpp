// KTX 1.1. Levels come largest first, each with its size and then its faces. Rows of texels are
// padded to four bytes.

#include "core/report.h"
#include "io/formats.h"
#include "io/gpu_texture.h"

namespace pbrbake {
namespace {

constexpr std::uint32_t little_endian = 0x04030201;

struct KtxHeader {
  std::uint32_t byte_order = little_endian;
  std::uint32_t type = 0;
  std::uint32_t type_size = 1;
  std::uint32_t format = 0;
  std::uint32_t internal_format = 0;
  std::uint32_t base_format = 0;
  std::uint32_t width = 0;
  std::uint32_t height = 0;
  std::uint32_t depth = 0;
  std::uint32_t array_size = 0;
  std::uint32_t faces = 0;
  std::uint32_t levels = 0;
  std::uint32_t key_bytes = 0;
};

constexpr std::uint32_t gl_red = 0x1903;
constexpr std::uint32_t gl_rgb = 0x1907;
constexpr std::uint32_t gl_rgba = 0x1908;
constexpr std::uint32_t gl_rg = 0x8227;
constexpr std::uint32_t gl_bgr = 0x80E0;
constexpr std::uint32_t gl_bgra = 0x80E1;
constexpr std::uint32_t gl_luminance = 0x1909;
constexpr std::uint32_t gl_luminance_alpha = 0x190A;
constexpr std::uint32_t gl_unsigned_byte = 0x1401;
constexpr std::uint32_t gl_unsigned_short = 0x1403;
constexpr std::uint32_t gl_float = 0x1406;
constexpr std::uint32_t gl_half_float = 0x140B;

/// For internal formats that are unsized, or those of integers, as cmft writes.
Packing packing_by_type(const KtxHeader& header) {
  const int channels = header.format == gl_red || header.format == gl_luminance ? 1
                       : header.format == gl_luminance_alpha                    ? 2
                       : header.format == gl_rgb || header.format == gl_bgr     ? 3
                       : header.format == gl_rgba || header.format == gl_bgra   ? 4
                                                                                : 0;
  const bool integers = header.type == gl_unsigned_byte || header.type == gl_unsigned_short;
  if (channels == 0 || (!integers && header.type != gl_float && header.type != gl_half_float)) {
    fail("its texel format, {:#06x} in OpenGL, is not one that pbrbake reads",
         header.internal_format);
  }
  const int size = header.type == gl_unsigned_byte ? 1 : header.type == gl_float ? 4 : 2;
  Packing packing{integers    ? &integer_codec
                  : size == 4 ? &float_codec
                              : &half_codec,
                  size * channels, channels};
  for (int c = 0; c < channels && integers; ++c)
    packing.masks.at(c) = (size == 1 ? 0xFFULL : 0xFFFFULL) << (8 * size * c);
  return packing;
}

Packing packing_in(const KtxHeader& header) {
  const GpuFormat* format = find_gpu_format(&GpuFormat::opengl, header.internal_format);
  Packing packing = format != nullptr ? format->packing : packing_by_type(header);
  if (header.format == gl_bgr || header.format == gl_bgra)
    std::swap(packing.masks[0], packing.masks[2]);
  return packing;
}

}  // namespace

Decoded read_ktx(const InputFile& file, const Context& context) {
  Bytes body = file.bytes().subspan(ktx_signature.size());
  const auto header = take<KtxHeader>(body);
  if (header.byte_order != little_endian)
    fail("it is a big-endian KTX file, which pbrbake does not read");
  if (header.depth > 1 || header.array_size > 1) fail_volume_or_array();
  const Extent extent = checked_extent(header.width, std::max(header.height, 1U), header.faces,
                                       header.levels, context);
  const Packing packing = packing_in(header);
  const Bytes keys = take_bytes(body, header.key_bytes);

  Decoded result = start_decoding("ktx", packing, extent);
  for (int level = 0; level < extent.levels; ++level) {
    const std::size_t rows = packing.rows(level_size(extent.height, level));
    const std::size_t tight = packing.face_bytes(level_size(extent.width, level), 1);
    // The size is of one face, except in an array. Some writers, such as Filament's, pad no rows.
    const std::size_t stated =
        take<std::uint32_t>(body) / (header.array_size > 0 ? extent.faces : 1);
    const std::size_t row = stated == rows * tight ? tight : round_up_to(tight, 4);
    if (stated != rows * row) {
      fail("level {} is said to have {} bytes a face, but its format and size give {}", level,
           stated, rows * row);
    }
    result.levels.push_back(
        unpack_level(packing, extent, level,
                     {take_bytes(body, stated * extent.faces), stated, row, &file}, context));
  }
  apply_ktx_keys(keys, result, context);
  return result;
}

Encoded write_ktx(const TextureOutput& output) {
  const GpuTexture texture = gpu_texture(output);
  const Extent& extent = texture.extent;
  const Packing& packing = texture.format.packing;
  const std::string stored_keys =
      write_ktx_keys({{"KTXorientation", "S=r,T=d"}}, texture.record, output.options.harmonics);

  // cmgen repeats the internal format here, and Filament aborts on the right value.
  const std::uint32_t type = output.for_filament && packing.codec == &r11g11b10f_codec
                                 ? texture.format.opengl
                                 : packing.codec->gl_type;
  const std::uint32_t base = packing.lacks_blue()
                                 ? gl_rg
                                 : std::array{gl_red, gl_rg, gl_rgb, gl_rgba}[packing.channels - 1];
  const KtxHeader header{.type = type,
                         .type_size = packing.codec->type_size,
                         .format = type == 0 ? 0 : base,
                         .internal_format = texture.format.opengl,
                         .base_format = base,
                         .width = static_cast<std::uint32_t>(extent.width),
                         .height = static_cast<std::uint32_t>(extent.height),
                         .faces = static_cast<std::uint32_t>(extent.faces),
                         .levels = static_cast<std::uint32_t>(extent.levels),
                         .key_bytes = static_cast<std::uint32_t>(stored_keys.size())};
  Encoded content(std::string(ktx_signature) + raw_bytes(header) + stored_keys);
  for (const Bytes level : texture.texels.levels) {
    const std::size_t face_bytes = level.size() / extent.faces;
    if (face_bytes > UINT32_MAX) fail("a level of over 4 GiB is too large for KTX. Write .ktx2.");
    content.append(raw_bytes(static_cast<std::uint32_t>(face_bytes)));
    content.append(level, texture.texels.memory);
  }
  return content;
}

}  // namespace pbrbake
