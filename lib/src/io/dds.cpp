// DirectDraw Surface, as Microsoft's DDS_HEADER and DDS_HEADER_DXT10 define it. Each face is stored
// with all its levels before the next face.

#include <algorithm>
#include <bit>
#include <cstring>

#include "codec/half.h"
#include "codec/unpack.h"
#include "core/colour.h"
#include "core/pages.h"
#include "core/parallel.h"
#include "core/report.h"
#include "io/formats.h"
#include "io/record.h"
#include "sphere/cube.h"
#include "sphere/levels.h"

namespace pbrbake {
namespace {

static_assert(std::endian::native == std::endian::little);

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

constexpr std::uint32_t required_flags = 0x100F;  // Caps, height, width, pitch and pixel format.
constexpr std::uint32_t levels_flag = 0x20000;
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
constexpr std::uint32_t four_cc_dx10 = 0x30315844;
constexpr std::uint32_t four_cc_rgba16f = 113;
constexpr std::uint32_t four_cc_rgba32f = 116;
constexpr std::uint32_t dx10_cube = 0x4;
constexpr std::uint32_t dx10_volume = 4;

struct KnownFormat {
  std::uint32_t four_cc;  // A D3DFORMAT; 0 if there is none.
  std::uint32_t dxgi;
  Packing packing;
};

using enum Packing::Kind;
constexpr std::array<std::uint64_t, 4> rgba8 = {0xFF, 0xFF00, 0xFF0000, 0xFF000000};
constexpr std::array<std::uint64_t, 4> bgra8 = {0xFF0000, 0xFF00, 0xFF, 0xFF000000};
constexpr auto known_formats = std::to_array<KnownFormat>({
    {four_cc_rgba32f, 2, {floats, 16, 4}},
    {0, 6, {floats, 12, 3}},
    {114, 41, {floats, 4, 1}},
    {four_cc_rgba16f, 10, {halves, 8, 4}},
    {111, 54, {halves, 2, 1}},
    {36, 11, {integers, 8, 4, {0xFFFF, 0xFFFFULL << 16, 0xFFFFULL << 32, 0xFFFFULL << 48}}},
    {0, 24, {integers, 4, 4, {0x3FF, 0xFFC00, 0x3FF00000, 0xC0000000}}},
    {0, 26, {r11g11b10f, 4, 3}},
    {0, 67, {rgb9e5, 4, 3}},
    {0, 28, {integers, 4, 4, rgba8}},
    {0, 29, {integers, 4, 4, rgba8}},
    {0, 87, {integers, 4, 4, bgra8}},
    {0, 91, {integers, 4, 4, bgra8}},
    {0, 88, {integers, 4, 3, bgra8}},
    {0, 93, {integers, 4, 3, bgra8}},
    {0, 85, {integers, 2, 3, {0xF800, 0x7E0, 0x1F}}},
    {0, 56, {integers, 2, 1, {0xFFFF}}},
    {0, 61, {integers, 1, 1, {0xFF}}},
});

struct BlockFormat {
  std::string_view name;
  std::size_t bytes;
  std::uint32_t first_dxgi;  // Of three.
  std::array<std::string_view, 3> four_ccs;
};

constexpr auto block_formats = std::to_array<BlockFormat>({
    {"bc1", 8, 70, {"DXT1"}},
    {"bc2", 16, 73, {"DXT2", "DXT3"}},
    {"bc3", 16, 76, {"DXT4", "DXT5", "RXGB"}},
    {"bc4", 8, 79, {"ATI1", "BC4U", "BC4S"}},
    {"bc5", 16, 82, {"ATI2", "BC5U", "BC5S"}},
    {"bc6h", 16, 94, {}},
    {"bc7", 16, 97, {}},
});

const BlockFormat* find_block_format(const Header& header, const Dx10Header& dx10) {
  const auto letters = std::bit_cast<std::array<char, 4>>(header.four_cc);
  for (const BlockFormat& format : block_formats) {
    if (dx10.format - format.first_dxgi < 3 ||
        std::count(format.four_ccs.begin(), format.four_ccs.end(),
                   std::string_view(letters.data(), 4)) > 0) {
      return &format;
    }
  }
  return nullptr;
}

template <typename Struct>
Struct take(Bytes& bytes) {
  if (bytes.size() < sizeof(Struct)) fail_cut_off();
  Struct result;
  std::memcpy(&result, bytes.data(), sizeof result);
  bytes = bytes.subspan(sizeof result);
  return result;
}

std::optional<Packing> find_packing(const Header& header, const Dx10Header& dx10) {
  if ((header.format_flags & format_four_cc) != 0) {
    for (const KnownFormat& known : known_formats) {
      if (known.dxgi == dx10.format || (known.four_cc != 0 && known.four_cc == header.four_cc)) {
        return known.packing;
      }
    }
    return std::nullopt;
  }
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

}  // namespace

Decoded read_dds(const InputFile& file, const Context& context) {
  Bytes body = file.bytes();
  const auto header = take<Header>(body);
  const bool extended =
      (header.format_flags & format_four_cc) != 0 && header.four_cc == four_cc_dx10;
  const Dx10Header dx10 = extended ? take<Dx10Header>(body) : Dx10Header{};
  if ((header.caps[1] & caps2_volume) != 0 || dx10.dimension == dx10_volume ||
      dx10.array_size > 1) {
    fail("it is a volume or an array of textures, where one picture or cube is expected");
  }
  const bool cube = (header.caps[1] & caps2_cube) != 0 || (dx10.flags & dx10_cube) != 0;
  if (cube && (header.width != header.height ||
               (!extended && (header.caps[1] & caps2_all_faces) != caps2_all_faces))) {
    fail("it is a cube that does not have six square faces");
  }
  const int faces = cube ? face_count : 1;
  check_dimensions(header.width, 1LL * header.height * faces);

  const auto width = static_cast<int>(header.width);
  const auto height = static_cast<int>(header.height);
  if (std::cmp_greater(header.levels, full_level_count(std::max(width, height)))) {
    fail("its header claims {} levels, too many for {}x{}", header.levels, width, height);
  }
  const int levels = std::max(1, static_cast<int>(header.levels));
  // OpenImageIO reads what is missing from a file as black, so its formats are measured here too.
  const auto measure_face = [&](int block_side, std::size_t block_bytes) {
    std::size_t bytes = 0;
    for (int level = 0; level < levels; ++level) {
      const auto blocks = [&](int size) {
        return (std::max(1, size >> level) + block_side - 1) / block_side;
      };
      bytes += block_bytes * blocks(width) * blocks(height);
    }
    if (body.size() < bytes * faces) fail_cut_off();
    return bytes;
  };
  const std::optional<Packing> packing = find_packing(header, dx10);
  if (!packing) {
    const BlockFormat* blocks = find_block_format(header, dx10);
    measure_face(blocks == nullptr ? 1 : 4, blocks == nullptr ? header.bits / 8 : blocks->bytes);
    // OpenImageIO 2.4 gets the sizes of a cube's smaller levels wrong.
    if (cube && levels > 1)
      warn(context, "only the first of this compressed cube's {} levels is read", levels);
    Decoded result = read_with_oiio(file, cube ? 1 : levels, context);
    if (blocks != nullptr) result.format = blocks->name;
    result.cube = cube;
    return result;
  }
  const std::size_t face_bytes = measure_face(1, packing->bytes);

  Decoded result{.container = "dds",
                 .format = packing->name(),
                 .cube = cube,
                 .integer_range = packing->kind == integers ? 1 : 0,
                 .largest = packing->largest(),
                 .record = parse_record(header.reserved, context)};
  for (int level = 0; level < levels; ++level) {
    const int rows = std::max(1, height >> level);
    Image& image =
        result.levels.emplace_back(std::max(1, width >> level), rows * faces, packing->channels);
    const std::size_t row_bytes = std::size_t{1} * image.width() * packing->bytes;
    parallel_rows(context, image.width(), image.height(), [&](int first, int end) {
      for (int y = first; y < end; ++y) {
        const Bytes row = body.subspan(y / rows * face_bytes + y % rows * row_bytes, row_bytes);
        unpack(*packing, row, image.texel(0, y));
        file.release(row);
      }
    });
    body = body.subspan(rows * row_bytes);
  }
  return result;
}

Encoded write_dds(Shape shape, std::span<const Image* const> levels, TexelFormat format,
                  const Record& record, const Context& context) {
  const bool half = format == TexelFormat::rgba16f;
  const std::size_t texel_bytes = half ? sizeof(Half4) : sizeof(Float4);
  const bool cube = shape == Shape::cube;
  const bool mips = levels.size() > 1;
  const int width = levels[0]->width();
  const int height = face_height(shape, *levels[0]);
  const Header header{
      .flags = required_flags | (mips ? levels_flag : 0),
      .height = static_cast<std::uint32_t>(height),
      .width = static_cast<std::uint32_t>(width),
      .pitch = static_cast<std::uint32_t>(width * texel_bytes),
      .levels = static_cast<std::uint32_t>(levels.size()),
      .reserved = record ? record_words(*record) : RecordWords{},
      .format_flags = format_four_cc,
      .four_cc = half ? four_cc_rgba16f : four_cc_rgba32f,
      .caps = {caps_texture | (mips ? caps_mips : 0) | (mips || cube ? caps_complex : 0),
               cube ? caps2_cube | caps2_all_faces : 0}};

  std::size_t face_bytes = 0;
  for (int level = 0; level < std::ssize(levels); ++level) {
    const Image& image = *levels[level];
    if (level >= full_level_count(std::max(width, height)) ||
        image.width() != std::max(1, width >> level) ||
        face_height(shape, image) != std::max(1, height >> level)) {
      fail("level {} is not half the size of the one before, as DDS needs", level);
    }
    face_bytes += texel_bytes * image.width() * face_height(shape, image);
  }
  const std::size_t size = sizeof header + face_bytes * (cube ? face_count : 1);
  const auto memory = allocate_zeroed<std::uint8_t>(size);
  std::memcpy(memory.get(), &header, sizeof header);
  std::uint8_t* start = memory.get() + sizeof header;
  for (const Image* image : levels) {
    const int rows = face_height(shape, *image);
    const std::size_t row_bytes = texel_bytes * image->width();
    parallel_rows(context, image->width(), image->height(), [&](int first, int end) {
      const int channels = image->channels();
      for (int y = first; y < end; ++y) {
        std::uint8_t* to = start + y / rows * face_bytes + y % rows * row_bytes;
        const float* from = image->texel(0, y);
        for (const std::uint8_t* last = to + row_bytes; to < last;
             to += texel_bytes, from += channels) {
          const Float4 rgba = load_rgba(from, channels);
          if (half) {
            const Half4 rounded = half_from_float(rgba);
            std::memcpy(to, &rounded, sizeof rounded);
          } else {
            std::memcpy(to, &rgba, sizeof rgba);
          }
        }
      }
    });
    start += rows * row_bytes;
  }
  return {memory, {memory.get(), size}};
}

}  // namespace pbrbake
