// DirectDraw Surface, as Microsoft's DDS_HEADER and DDS_HEADER_DXT10 define it. Each face is stored
// with all its levels before the next face.

#include <bit>

#include "core/report.h"
#include "core/text.h"
#include "io/formats.h"
#include "io/gpu_texture.h"
#include "sphere/normals.h"

namespace pbrbake {
namespace {

struct DdsHeader {
  std::uint32_t magic = 0x20534444;  // "DDS "
  std::uint32_t size = 124;
  std::uint32_t flags = 0;
  std::uint32_t height = 0;
  std::uint32_t width = 0;
  std::uint32_t pitch = 0;
  std::uint32_t depth = 0;
  std::uint32_t levels = 0;
  RecordWords reserved{};
  std::uint32_t format_size = 32;
  std::uint32_t format_flags = 0;
  std::uint32_t four_cc = 0;
  std::uint32_t bits = 0;
  std::array<std::uint32_t, 4> masks{};
  std::array<std::uint32_t, 4> caps{};
  std::uint32_t unused = 0;
};
static_assert(sizeof(DdsHeader) == 128);

struct Dx10Header {
  std::uint32_t format = 0;
  std::uint32_t dimension = 0;
  std::uint32_t flags = 0;
  std::uint32_t array_size = 0;
  std::uint32_t alpha_mode = 0;
};

constexpr std::uint32_t required_flags = 0x1007;  // Caps, height, width and pixel format.
constexpr std::uint32_t pitch_flag = 0x8;
constexpr std::uint32_t linear_size_flag = 0x80000;
constexpr std::uint32_t levels_flag = 0x20000;
constexpr std::uint32_t depth_flag = 0x800000;
constexpr std::uint32_t format_alpha = 0x1;
constexpr std::uint32_t format_four_cc = 0x4;
constexpr std::uint32_t format_rgb = 0x40;
constexpr std::uint32_t format_luminance = 0x20000;
constexpr std::uint32_t format_normal = 0x80000000;  // NVIDIA's.
constexpr std::uint32_t caps_complex = 0x8;
constexpr std::uint32_t caps_texture = 0x1000;
constexpr std::uint32_t caps_mips = 0x400000;
constexpr std::uint32_t caps2_cube = 0x200;
constexpr std::uint32_t caps2_all_faces = 0xFC00;
constexpr std::uint32_t caps2_volume = 0x200000;

constexpr std::uint32_t dx10_cube = 0x4;
constexpr std::uint32_t dx10_picture = 3;
constexpr std::uint32_t dx10_volume = 4;

Packing packing_in(const DdsHeader& header, const Dx10Header& dx10) {
  const Codec* integers = &integer_codec;
  if ((header.format_flags & format_four_cc) != 0) {
    const GpuFormat* known = dx10.format != 0
                                 ? find_gpu_format(&GpuFormat::dxgi, dx10.format)
                                 : find_gpu_format(&GpuFormat::four_cc, header.four_cc);
    if (known != nullptr) return known->packing;
    fail("its texel format, {}, is not one that pbrbake reads",
         dx10.format != 0       ? fmt::format("{} in DXGI", dx10.format)
         : header.four_cc < 256 ? fmt::format("{} in Direct3D 9", header.four_cc)
                                : printable(raw_bytes(header.four_cc)));
  }
  const auto [red, green, blue, alpha] = header.masks;
  const int bytes = static_cast<int>(header.bits / 8);
  const int alphas = (header.format_flags & format_alpha) != 0 && alpha != 0 ? 1 : 0;
  if (header.bits % 8 == 0 && bytes >= 1 && bytes <= 4) {
    if (red == 0 && alpha != 0) return {integers, bytes, 1, {alpha}};
    // Some writers call grey RGB.
    if (red != 0 && ((header.format_flags & format_luminance) != 0 || (green == 0 && blue == 0)))
      return {integers, bytes, 1 + alphas, {red, alpha}};
    if (red != 0 && (header.format_flags & format_rgb) != 0)
      return {integers, bytes, 3 + alphas, {red, green, blue, alpha}};
  }
  fail("its texels of {} bits are not plain colour or grey", header.bits);
}

/// The bytes of one face with all its levels. Throws Error if `body` lacks any face.
std::size_t measure_face(const Packing& packing, const Extent& extent, Bytes body) {
  std::size_t bytes = 0;
  for (int level = 0; level < extent.levels; ++level) bytes += extent.face_bytes(packing, level);
  if (body.size() < bytes * extent.faces) fail_cut_off();
  return bytes;
}

/// DXT5 keeps alpha best, so tools move other things there: red in Doom 3's RXGB, a normal's x, or
/// the luma of GIMP's YCoCg.
void unswizzle(const DdsHeader& header, Decoded& decoded) {
  const std::uint32_t gimp = header.reserved[0] == four_cc_of("GIMP") ? header.reserved[3] : 0;
  const bool luma = gimp == four_cc_of("YCG1") || gimp == four_cc_of("YCG2");
  const bool rxgb = header.four_cc == four_cc_of("RXGB");
  const bool normal = !rxgb && (header.format_flags & format_normal) != 0;
  if (!luma && !rxgb && !normal) return;
  const auto restore = [&](Float4 v) {
    if (!luma) return Float4{v[3], v[1], v[2]};
    const Float4 chroma =
        (v - 128.0F / 255) / (gimp == four_cc_of("YCG2") ? 1 + v[2] * (255.0F / 8) : 1);
    return saturate(v[3] + Float4{chroma[0] - chroma[1], chroma[1], -chroma[0] - chroma[1]});
  };
  for (Image& level : decoded.levels) {
    level = map_to_rgb(level, restore);
    if (normal) complete_normals(level);
  }
  decoded.integer_range = 1;
  if (normal) decoded.record = FileRecord{.usage = Usage::normal, .flat = true};
}

}  // namespace

Decoded read_dds(const InputFile& file, const Context& context) {
  Bytes body = file.bytes();
  auto header = take<DdsHeader>(body);
  const bool extended =
      (header.format_flags & format_four_cc) != 0 && header.four_cc == four_cc_of("DX10");
  const Dx10Header dx10 = extended ? take<Dx10Header>(body) : Dx10Header{};
  const Record record = parse_record(header.reserved, context);
  if (dx10.array_size > 1) fail_volume_or_array();
  if ((header.caps[1] & caps2_volume) != 0 || dx10.dimension == dx10_volume) {
    header.height =
        stacked_height(header.width, header.height, header.depth, header.levels, record, context);
  }
  const bool cube = (header.caps[1] & caps2_cube) != 0 || (dx10.flags & dx10_cube) != 0;
  const int cube_faces = extended ? face_count : std::popcount(header.caps[1] & caps2_all_faces);
  if (cube && cube_faces != face_count) fail("it is a cube that does not have six square faces");
  const Extent extent =
      checked_extent(header.width, header.height, cube ? face_count : 1, header.levels, context);

  const Packing packing = packing_in(header, dx10);
  const std::size_t face_stride = measure_face(packing, extent, body);
  Decoded result = start_decoding("dds", packing, extent);
  result.record = record;
  for (int level = 0; level < extent.levels; ++level) {
    result.levels.push_back(unpack_level(packing, extent, level,
                                         {.bytes = body, .face_stride = face_stride, .file = &file},
                                         context));
    body = body.subspan(extent.face_bytes(packing, level));
  }
  if (packing.codec == &bc3_codec) unswizzle(header, result);
  return result;
}

Encoded write_dds(const GpuTexture& texture, bool dx10) {
  const Extent& extent = texture.extent;
  const GpuFormat& format = texture.format;
  const Packing& packing = format.packing;
  const bool cube = extent.faces > 1;
  const bool mips = extent.levels > 1;
  const bool blocks = packing.codec->has_blocks();
  DdsHeader header{
      .flags = required_flags | (blocks ? linear_size_flag : pitch_flag) | (mips ? levels_flag : 0),
      .height = static_cast<std::uint32_t>(extent.height),
      .width = static_cast<std::uint32_t>(extent.width),
      .pitch =
          static_cast<std::uint32_t>(packing.face_bytes(extent.width, blocks ? extent.height : 1)),
      .levels = static_cast<std::uint32_t>(extent.levels),
      .reserved = record_words(texture.record),
      .format_flags = format_four_cc,
      .caps = {caps_texture | (mips ? caps_mips : 0) | (mips || cube ? caps_complex : 0),
               cube ? caps2_cube | caps2_all_faces : 0}};
  const bool volume = slices_of(texture.record) > 1;
  if (volume) {
    header.flags |= depth_flag;
    header.depth = slices_of(texture.record);
    header.height /= header.depth;
    header.caps = {caps_texture | caps_complex, caps2_volume};
  }
  std::string extension;
  if (!dx10 && packing.masks[0] != 0 && format.four_cc == 0) {
    header.format_flags = format_rgb | (packing.channels == 4 ? format_alpha : 0);
    header.bits = 8 * packing.bytes;
    for (int c = 0; c < packing.channels; ++c)
      header.masks[c] = static_cast<std::uint32_t>(packing.masks[c]);
  } else if (!dx10 && format.four_cc != 0) {
    header.four_cc = format.four_cc;
  } else {
    header.four_cc = four_cc_of("DX10");
    extension = raw_bytes(
        Dx10Header{format.dxgi, volume ? dx10_volume : dx10_picture, cube ? dx10_cube : 0, 1});
  }

  Encoded content(raw_bytes(header) + extension);
  for (int face = 0; face < extent.faces; ++face) {
    for (const Bytes level : texture.texels.levels) {
      const std::size_t size = level.size() / extent.faces;
      content.append(level.subspan(face * size, size), texture.texels.memory);
    }
  }
  return content;
}

}  // namespace pbrbake
