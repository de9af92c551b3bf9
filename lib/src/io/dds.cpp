// DirectDraw Surface, as Microsoft's DDS_HEADER and DDS_HEADER_DXT10 define it. Each face is stored
// with all its levels before the next face.

#include <algorithm>
#include <bit>

#include "core/report.h"
#include "io/formats.h"
#include "io/gpu_texture.h"

namespace pbrbake {
namespace {

struct Header {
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
static_assert(sizeof(Header) == 128);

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
constexpr std::uint32_t caps_complex = 0x8;
constexpr std::uint32_t caps_texture = 0x1000;
constexpr std::uint32_t caps_mips = 0x400000;
constexpr std::uint32_t caps2_cube = 0x200;
constexpr std::uint32_t caps2_all_faces = 0xFC00;
constexpr std::uint32_t caps2_volume = 0x200000;

constexpr std::uint32_t dx10_cube = 0x4;
constexpr std::uint32_t dx10_picture = 3;
constexpr std::uint32_t dx10_volume = 4;

/// Block formats that are left to OpenImageIO.
struct ForeignFormat {
  std::string_view name;
  int bytes;
  std::uint32_t dxgi;
  std::uint32_t four_cc;
};

constexpr auto foreign_formats = std::to_array<ForeignFormat>({
    {"bc3", 16, 0, four_cc_of("RXGB")},
    {"bc4", 8, 81, four_cc_of("BC4S")},
    {"bc5", 16, 84, four_cc_of("BC5S")},
    {"bc6h", 16, 96, 0},
    {"bc7", 16, 97, 0},
    {"bc7", 16, 98, 0},
    {"bc7", 16, 99, 0},
});

template <typename Format>
const Format* find_format(std::span<const Format> formats, const Header& header,
                          const Dx10Header& dx10) {
  if ((header.format_flags & format_four_cc) == 0) return nullptr;
  const auto found = std::ranges::find_if(formats, [&](const Format& format) {
    return dx10.format != 0 ? format.dxgi == dx10.format
                            : format.four_cc != 0 && format.four_cc == header.four_cc;
  });
  return found == formats.end() ? nullptr : &*found;
}

std::optional<Packing> find_packing(const Header& header, const Dx10Header& dx10) {
  using Packing::Kind::integers;
  if (const GpuFormat* known = find_format(gpu_formats(), header, dx10)) return known->packing;
  if ((header.format_flags & format_four_cc) != 0) return std::nullopt;
  const auto [red, green, blue, alpha] = header.masks;
  const int bytes = static_cast<int>(header.bits / 8);
  const int alphas = (header.format_flags & format_alpha) != 0 && alpha != 0 ? 1 : 0;
  if (header.bits % 8 != 0 || bytes < 1 || bytes > 4 || red == 0) return std::nullopt;
  if ((header.format_flags & format_luminance) != 0) {
    return Packing{integers, bytes, 1 + alphas, {red, alpha}};
  }
  if ((header.format_flags & format_rgb) == 0) return std::nullopt;
  return Packing{integers, bytes, 3 + alphas, {red, green, blue, alpha}};
}

/// The bytes of one face with all its levels. Throws Error if `body` lacks any face.
std::size_t measure_face(const Packing& packing, const Extent& extent, Bytes body) {
  std::size_t bytes = 0;
  for (int level = 0; level < extent.levels; ++level) bytes += extent.face_bytes(packing, level);
  if (body.size() < bytes * extent.faces) fail_cut_off();
  return bytes;
}

Decoded read_foreign(const InputFile& file, const Header& header, const Dx10Header& dx10,
                     const Extent& extent, Bytes body, const Context& context) {
  // OpenImageIO reads what is missing from a file as black, so its formats are measured here too.
  const auto* blocks = find_format<ForeignFormat>(foreign_formats, header, dx10);
  measure_face(blocks != nullptr
                   ? Packing{Packing::Kind::bc1, blocks->bytes, 4}
                   : Packing{Packing::Kind::integers, static_cast<int>(header.bits / 8 % 32), 4},
               extent, body);
  const bool cube = extent.faces > 1;
  // OpenImageIO 2.4 gets the sizes of a cube's smaller levels wrong.
  if (cube && extent.levels > 1) {
    warn(context, "only the first of this compressed cube's {} levels is read", extent.levels);
  }
  Decoded result = read_with_oiio(file, cube ? 1 : extent.levels, context);
  if (blocks != nullptr) result.format = blocks->name;
  result.cube = cube;
  return result;
}

}  // namespace

Decoded read_dds(const InputFile& file, const Context& context) {
  Bytes body = file.bytes();
  auto header = take<Header>(body);
  const bool extended =
      (header.format_flags & format_four_cc) != 0 && header.four_cc == four_cc_of("DX10");
  const Dx10Header dx10 = extended ? take<Dx10Header>(body) : Dx10Header{};
  const Record record = parse_record(header.reserved, context);
  if (dx10.array_size > 1) fail_volume_or_array();
  if ((header.caps[1] & caps2_volume) != 0 || dx10.dimension == dx10_volume) {
    header.height =
        stacked_height(header.width, header.height, header.depth, header.levels, record);
  }
  const bool cube = (header.caps[1] & caps2_cube) != 0 || (dx10.flags & dx10_cube) != 0;
  const int cube_faces = extended ? face_count : std::popcount(header.caps[1] & caps2_all_faces);
  if (cube && cube_faces != face_count) fail("it is a cube that does not have six square faces");
  const Extent extent =
      checked_extent(header.width, header.height, cube ? face_count : 1, header.levels);

  const std::optional<Packing> packing = find_packing(header, dx10);
  if (!packing) return read_foreign(file, header, dx10, extent, body, context);
  const std::size_t face_stride = measure_face(*packing, extent, body);
  Decoded result = start_decoding("dds", *packing, extent);
  result.record = record;
  for (int level = 0; level < extent.levels; ++level) {
    result.levels.push_back(unpack_level(*packing, extent, level,
                                         {.bytes = body, .face_stride = face_stride, .file = &file},
                                         context));
    body = body.subspan(extent.face_bytes(*packing, level));
  }
  return result;
}

Encoded write_dds(const GpuTexture& texture, bool dx10) {
  const Extent& extent = texture.extent;
  const GpuFormat& format = texture.format;
  const Packing& packing = format.packing;
  const bool cube = extent.faces > 1;
  const bool mips = extent.levels > 1;
  const bool blocks = packing.side() > 1;
  Header header{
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
  if (!dx10 && packing.kind == Packing::Kind::integers && format.four_cc == 0) {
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
