// KTX 1.1. Levels come largest first, each with its size and then its faces. Rows of texels are
// padded to four bytes.

#include "codec/astc.h"
#include "core/report.h"
#include "io/formats/formats.h"
#include "io/formats/gpu_texture.h"
#include "io/formats/unread_formats.h"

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
constexpr std::uint32_t gl_alpha = 0x1906;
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
constexpr std::uint32_t gl_half_float_es = 0x8D61;

/// The bytes from row to row if a face has `size` bytes, or 0 if it cannot have that many. Some
/// writers, such as Filament's, pad no rows.
std::size_t row_stride(const Packing& packing, const Extent& extent, int level, std::size_t size) {
  const std::size_t rows = packing.rows(level_size(extent.height, level));
  const std::size_t tight = packing.face_bytes(level_size(extent.width, level), 1);
  const std::size_t row = size == rows * tight ? tight : round_up_to(tight, 4);
  return size == rows * row ? row : 0;
}

/// For internal formats that are unsized, or those of integers, as cmft writes. Unset if the
/// header's type and format are no plain ones.
std::optional<Packing> packing_by_type(const KtxHeader& header) {
  const std::uint32_t format = header.format;
  const int stored = format == gl_red || format == gl_luminance || format == gl_alpha ? 1
                     : format == gl_luminance_alpha || format == gl_rg                ? 2
                     : format == gl_rgb || format == gl_bgr                           ? 3
                     : format == gl_rgba || format == gl_bgra                         ? 4
                                                                                      : 0;
  const bool integers = header.type == gl_unsigned_byte || header.type == gl_unsigned_short;
  const bool halves = header.type == gl_half_float || header.type == gl_half_float_es;
  if (stored == 0 || (!integers && !halves && header.type != gl_float)) return std::nullopt;
  const int size = header.type == gl_unsigned_byte ? 1 : header.type == gl_float ? 4 : 2;
  Packing packing{integers ? &integer_codec
                  : halves ? &half_codec
                           : &float_codec,
                  size * stored, format == gl_rg ? 3 : stored};
  for (int c = 0; c < stored && integers; ++c)
    packing.masks.at(c) = (size == 1 ? 0xFFULL : 0xFFFFULL) << (8 * size * c);
  return packing;
}

/// The type and the format describe the file's bytes, and the internal format only what the GPU is
/// to make of them. But some writers get just the internal format right, so level 0's size decides.
Packing packing_in(const KtxHeader& header, const Extent& extent, std::size_t size) {
  const GpuFormat* format = find_gpu_format(&GpuFormat::opengl, header.internal_format);
  const std::optional<Packing> typed = packing_by_type(header);
  if (format == nullptr && !typed) fail_unread_texels(&GpuFormat::opengl, header.internal_format);
  const auto fits = [&](const Packing& packing) {
    return row_stride(packing, extent, 0, size) != 0;
  };
  Packing packing = typed && (format == nullptr || (fits(*typed) && !fits(format->packing)))
                        ? *typed
                        : format->packing;
  if (header.format == gl_bgr || header.format == gl_bgra)
    std::swap(packing.masks[0], packing.masks[2]);
  return packing;
}

/// Reverses each group of `size` bytes.
std::string byte_swapped(Bytes bytes, std::size_t size) {
  std::string swapped(as_text(bytes));
  for (std::size_t at = 0; at + size <= swapped.size() && size > 1; at += size)
    std::reverse(&swapped[at], &swapped[at] + size);
  return swapped;
}

}  // namespace

Decoded read_ktx(const InputFile& file, const Context& context) {
  Bytes body = file.bytes().subspan(ktx_signature.size());
  const Bytes stored_header = take_bytes(body, sizeof(KtxHeader));
  const bool big_endian = stored_header[0] == little_endian >> 24;
  KtxHeader header;
  std::memcpy(&header, byte_swapped(stored_header, big_endian ? 4 : 1).data(), sizeof header);
  if (header.byte_order != little_endian) fail(Fault::damaged, "its header is damaged");
  Extent extent = checked_extent({header.width, std::max(header.height, 1U), header.faces,
                                  header.levels, header.array_size, header.depth},
                                 context);
  const Bytes keys = take_bytes(body, header.key_bytes);
  // The size is of the whole level, except in a single cube.
  const auto take_size = [&](Bytes& bytes, int level) -> std::size_t {
    return (big_endian ? take_big_endian(bytes, 4) : take<std::uint32_t>(bytes)) /
           (header.array_size > 0 || extent.depth > 0 ? extent.pictures(level) : 1);
  };
  Bytes first = body;
  const std::size_t first_size = first.size() < 4 ? 0 : take_size(first, 0);
  Packing packing = packing_in(header, extent, first_size);
  // Only the blocks say whether linear ASTC is HDR.
  if (const auto twin = packing.codec->hdr_twin;
      twin && !find_gpu_format(&GpuFormat::opengl, header.internal_format)->srgb &&
      has_hdr_blocks(*packing.codec,
                     first.first(std::min(first.size(), first_size * extent.pictures(0)))))
    packing = packing_of(*twin);

  Decoded result = start_decoding("ktx", packing, extent);
  for (int level = 0; level < extent.levels && body.size() >= 4; ++level) {
    std::size_t size = take_size(body, level);
    // Some writers give the size of a whole cube.
    if (row_stride(packing, extent, level, size) == 0) size /= extent.faces;
    const std::size_t row = row_stride(packing, extent, level, size);
    if (row == 0) {
      fail(Fault::damaged,
           "level {} is not said to have the {} bytes a face that its format and size give", level,
           face_bytes(extent, packing, level));
    }
    if (body.size() < size * extent.pictures(level)) break;
    StoredLevel stored{take_bytes(body, size * extent.pictures(level)), size, row, &file};
    const std::string swapped = big_endian ? byte_swapped(stored.bytes, header.type_size) : "";
    if (big_endian) stored = {as_bytes(swapped), size, row};
    result.levels.push_back(unpack_level(packing, extent, level, stored, context));
  }
  if (result.levels.empty()) fail_cut_off();
  apply_ktx_keys(keys, result, context, big_endian);
  mark_own_words_linear(result);
  keep_whole_levels(extent, static_cast<int>(result.levels.size()), result.tags.record, context);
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
                         .depth = static_cast<std::uint32_t>(extent.depth),
                         .array_size = static_cast<std::uint32_t>(extent.layers),
                         .faces = static_cast<std::uint32_t>(extent.faces),
                         .levels = static_cast<std::uint32_t>(extent.levels),
                         .key_bytes = static_cast<std::uint32_t>(stored_keys.size())};
  Encoded content(std::string(ktx_signature) + raw_bytes(header) + stored_keys);
  for (int index = 0; index < extent.levels; ++index) {
    const Bytes level = texture.texels.levels[index];
    const std::size_t row = packing.face_bytes(level_size(extent.width, index), 1);
    const std::size_t padded = level.size() / row * round_up_to(row, 4);
    const std::size_t size = padded / (extent.layers > 0 ? 1 : extent.faces);
    if (size > UINT32_MAX)
      fail(Fault::over_limit, "a level of over 4 GiB is too large for KTX.\nWrite .ktx2.");
    content.append(raw_bytes(static_cast<std::uint32_t>(size)));
    if (padded == level.size()) {
      content.append(level, texture.texels.memory);
      continue;
    }
    // Each row is a multiple of four bytes.
    std::string rows;
    for (std::size_t at = 0; at < level.size(); at += row)
      rows.append(as_text(level.subspan(at, row))).append(round_up_to(row, 4) - row, '\0');
    content.append(std::move(rows));
  }
  return content;
}

}  // namespace pbrbake
