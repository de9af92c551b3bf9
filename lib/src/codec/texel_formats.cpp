#include "codec/texel_formats.h"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <utility>

#include "codec/astc.h"
#include "core/parallel.h"

namespace pbrbake {
namespace {

/// A format's numbers in Vulkan, OpenGL and DXGI, and those of its sRGB twin.
struct FormatRow {
  Packing packing;
  std::array<std::uint32_t, 3> linear;
  std::uint32_t four_cc = 0;
  std::array<std::uint32_t, 3> srgb{};
};

using Masks = std::array<std::uint64_t, 4>;
constexpr Masks rgba_bytes = {0xFF, 0xFF00, 0xFF0000, 0xFF000000};
constexpr Masks bgra_bytes = {0xFF0000, 0xFF00, 0xFF, 0xFF000000};
constexpr Masks rgba_words = {0xFFFF, 0xFFFFULL << 16, 0xFFFFULL << 32, 0xFFFFULL << 48};

// Where two rows match a file, the first is taken. A codec writes its first row.
constexpr auto format_rows = std::to_array<FormatRow>({
    {{&float_codec, 16, 4}, {109, 0x8814, 2}, 116},
    {{&float_codec, 12, 3}, {106, 0x8815, 6}},
    {{&float_codec, 8, 3}, {103, 0x8230, 16}, 115},
    {{&float_codec, 4, 1}, {100, 0x822E, 41}, 114},
    {{&half_codec, 8, 4}, {97, 0x881A, 10}, 113},
    {{&half_codec, 6, 3}, {90, 0x881B, 0}},
    {{&half_codec, 4, 3}, {83, 0x822F, 34}, 112},
    {{&half_codec, 2, 1}, {76, 0x822D, 54}, 111},
    {{&r11g11b10f_codec, 4, 3}, {122, 0x8C3A, 26}},
    {{&rgb9e5_codec, 4, 3}, {123, 0x8C3D, 67}},
    {{&integer_codec, 4, 4, rgba_bytes}, {37, 0x8058, 28}, 0, {43, 0x8C43, 29}},
    {{&integer_codec, 3, 3, rgba_bytes}, {23, 0x8051, 0}, 0, {29, 0x8C41, 0}},
    {{&integer_codec, 4, 4, bgra_bytes}, {44, 0, 87}, 0, {50, 0, 91}},
    {{&integer_codec, 4, 3, bgra_bytes}, {0, 0, 88}, 0, {0, 0, 93}},
    {{&integer_codec, 3, 3, bgra_bytes}, {30, 0, 0}, 0, {36, 0, 0}},
    {{&word_codec, 8, 4, rgba_words}, {91, 0x805B, 11}, 36},
    {{&integer_codec, 6, 3, rgba_words}, {84, 0x8054, 0}},
    {{&integer_codec, 4, 4, {0x3FF, 0xFFC00, 0x3FF00000, 0xC0000000}}, {64, 0x8059, 24}},
    {{&integer_codec, 4, 3, {0xFFFF, 0xFFFF0000}}, {77, 0x822C, 35}},
    {{&integer_codec, 2, 4, {0x7C00, 0x3E0, 0x1F, 0x8000}}, {8, 0, 86}},
    {{&integer_codec, 2, 4, {0xF00, 0xF0, 0xF, 0xF000}}, {0, 0, 115}},
    {{&integer_codec, 2, 3, {0xF800, 0x7E0, 0x1F}}, {4, 0x8D62, 85}},
    {{&integer_codec, 2, 3, {0xFF, 0xFF00}}, {16, 0x822B, 49}, 0, {22, 0x8FBE, 0}},
    {{&red_word_codec, 2, 1, {0xFFFF}}, {70, 0x822A, 56}},
    {{&integer_codec, 1, 1, {0xFF}}, {9, 0x8229, 61}, 0, {15, 0x8FBD, 0}},
    {{&integer_codec, 4, 4, rgba_bytes}, {51, 0, 0}, 0, {57, 0, 0}},
    {{&integer_codec, 4, 4, {0x3FF00000, 0xFFC00, 0x3FF, 0xC0000000}}, {58, 0, 0}},
    {{&integer_codec, 2, 4, {0xF000, 0xF00, 0xF0, 0xF}}, {2, 0x8056, 191}},
    {{&integer_codec, 2, 4, {0xF0, 0xF00, 0xF000, 0xF}}, {3, 0, 0}},
    {{&integer_codec, 2, 3, {0x1F, 0x7E0, 0xF800}}, {5, 0, 0}},
    {{&integer_codec, 2, 4, {0xF800, 0x7C0, 0x3E, 0x1}}, {6, 0x8057, 0}},
    {{&integer_codec, 2, 4, {0x3E, 0x7C0, 0xF800, 0x1}}, {7, 0, 0}},
    {{&signed_integer_codec, 8, 4, rgba_words}, {92, 0x8F9B, 13}, 110},
    {{&signed_integer_codec, 6, 3, rgba_words}, {85, 0x8F9A, 0}},
    {{&signed_integer_codec, 4, 4, rgba_bytes}, {38, 0x8F97, 31}},
    {{&signed_integer_codec, 3, 3, rgba_bytes}, {24, 0x8F96, 0}},
    {{&signed_integer_codec, 4, 3, {0xFFFF, 0xFFFF0000}}, {78, 0x8F99, 37}},
    {{&signed_integer_codec, 2, 3, {0xFF, 0xFF00}}, {17, 0x8F95, 51}},
    {{&signed_integer_codec, 2, 1, {0xFFFF}}, {71, 0x8F98, 58}},
    {{&signed_integer_codec, 1, 1, {0xFF}}, {10, 0x8F94, 63}},
    {{&rgbm_codec, 4, 4, rgba_bytes}, {37, 0x8058, 28}},
    {{&rgbp_codec, 4, 4, rgba_bytes}, {37, 0x8058, 28}},
    {{&bc1_cut_out_codec, 8, 4}, {133, 0x83F1, 71}, four_cc_of("DXT1"), {134, 0x8C4D, 72}},
    {{&bc1_codec, 8, 3}, {131, 0x83F0, 71}, four_cc_of("DXT1"), {132, 0x8C4C, 72}},
    {{&bc2_codec, 16, 4}, {135, 0x83F2, 74}, four_cc_of("DXT3"), {136, 0x8C4E, 75}},
    {{&bc3_codec, 16, 4}, {137, 0x83F3, 77}, four_cc_of("DXT5"), {138, 0x8C4F, 78}},
    {{&bc4_codec, 8, 1}, {139, 0x8DBB, 80}, four_cc_of("ATI1")},
    {{&bc5_codec, 16, 3}, {141, 0x8DBD, 83}, four_cc_of("ATI2")},
    {{&bc6h_codec, 16, 3}, {143, 0x8E8F, 95}},
    {{&bc7_codec, 16, 4}, {145, 0x8E8C, 98}, 0, {146, 0x8E8D, 99}},
    {{&signed_bc4_codec, 8, 1}, {140, 0x8DBC, 81}, four_cc_of("BC4S")},
    {{&signed_bc5_codec, 16, 3}, {142, 0x8DBE, 84}, four_cc_of("BC5S")},
    {{&signed_bc6h_codec, 16, 3}, {144, 0x8E8E, 96}},
    // DDS's other names for the same texels.
    {{&integer_codec, 4, 4, rgba_bytes}, {0, 0, 27}},
    {{&integer_codec, 4, 4, bgra_bytes}, {0, 0, 90}},
    {{&integer_codec, 4, 3, bgra_bytes}, {0, 0, 92}},
    {{&integer_codec, 4, 4, {0x3FF, 0xFFC00, 0x3FF00000, 0xC0000000}}, {0, 0, 23}},
    {{&integer_codec, 2, 3, {0xFF, 0xFF00}}, {0, 0, 48}},
    {{&integer_codec, 1, 1, {0xFF}}, {0, 0, 60}},
    {{&integer_codec, 1, 1, {0xFF}}, {0, 0, 65}},
    {{&bc1_cut_out_codec, 8, 4}, {0, 0, 70}},
    {{&bc2_codec, 16, 4}, {0, 0, 73}, four_cc_of("DXT2")},
    {{&bc3_codec, 16, 4}, {0, 0, 76}, four_cc_of("DXT4")},
    {{&bc3_codec, 16, 4}, {}, four_cc_of("RXGB")},
    {{&bc4_codec, 8, 1}, {0, 0, 79}, four_cc_of("BC4U")},
    {{&bc5_codec, 16, 3}, {0, 0, 82}, four_cc_of("BC5U")},
    {{&bc5_codec, 16, 3}, {}, four_cc_of("A2XY")},
    {{&bc6h_codec, 16, 3}, {0, 0, 94}, four_cc_of("BC6H")},
    {{&bc7_codec, 16, 4}, {0, 0, 97}, four_cc_of("BC7L")},
    {{&bc7_codec, 16, 4}, {}, four_cc_of({"BC7\0", 4})},
});

}  // namespace

std::span<const GpuFormat> gpu_formats() {
  static const std::vector<GpuFormat> formats = [] {
    std::vector<GpuFormat> all;
    for (const auto& [packing, linear, four_cc, srgb] : format_rows) {
      all.push_back({packing, false, linear[0], linear[1], linear[2], four_cc});
      if (std::ranges::max(srgb) > 0)
        all.push_back({packing, true, srgb[0], srgb[1], srgb[2], four_cc});
    }
    // OpenGL has one number for linear LDR and for HDR.
    for (std::uint32_t i = 0; i < astc_block_sizes; ++i) {
      const Packing ldr = {&astc_codecs.at(i), astc_block_bytes, 4};
      const Packing hdr = {&astc_codecs.at(astc_block_sizes + i), astc_block_bytes, 4};
      all.push_back({ldr, false, 157 + 2 * i, 0x93B0 + i, 0, 0});
      all.push_back({ldr, true, 158 + 2 * i, 0x93D0 + i, 0, 0});
      all.push_back({hdr, false, 1000066000 + i, 0x93B0 + i, 0, 0});
    }
    // Only KTX2's colour model tells it from other ASTC.
    all.push_back({{&uastc_hdr_codec, astc_block_bytes, 3}, false, 1000066000, 0, 0, 0});
    return all;
  }();
  return formats;
}

const GpuFormat* find_gpu_format(std::uint32_t GpuFormat::* api, std::uint32_t number) {
  const auto found = std::ranges::find(gpu_formats(), number, api);
  return number == 0 || found == gpu_formats().end() ? nullptr : &*found;
}

const GpuFormat* find_gpu_format(TexelFormat format, bool srgb, bool cuts_out) {
  const auto found = std::ranges::find_if(gpu_formats(), [&](const GpuFormat& row) {
    return row.packing.codec->format == format && row.packing.codec->cuts_out == cuts_out &&
           row.srgb == srgb;
  });
  return found == gpu_formats().end() ? nullptr : &*found;
}

const Packing& packing_of(TexelFormat format) {
  return find_gpu_format(format, false, false)->packing;
}

std::string format_name(int channels, int bits, bool floating) {
  constexpr std::array names = {"grey", "grey-alpha", "rgb", "rgba"};
  return fmt::format("{}{}{}", names.at(channels - 1), bits, floating ? "f" : "");
}

void Packing::unpack_faces(
    Image& image, int faces, const Context& context,
    const std::function<std::span<const std::uint8_t>(int face, int row)>& stored,
    const std::function<void(std::span<const std::uint8_t>)>& done) const {
  const int height = image.height() / faces;
  const auto count = static_cast<int>(rows(height));
  parallel_rows(context, image.width(), count * faces, [&](int first, int end) {
    for (int row = first; row < end; ++row) {
      const int y = row % count * codec->block_height;
      const std::span<const std::uint8_t> part = stored(row / count, row % count);
      codec->unpack(*this, part, image, row / count * height + y,
                    std::min(codec->block_height, height - y));
      if (done) done(part);
    }
  });
}

Image Packing::unpacked(std::span<const std::uint8_t> stored, int width, int height, int faces,
                        const Context& context) const {
  Image image(width, height, channels);
  const std::size_t row_bytes = face_bytes(width, 1);
  unpack_faces(image, faces, context, [&](int face, int row) {
    return stored.subspan(face * (stored.size() / faces) + row * row_bytes, row_bytes);
  });
  return image;
}

bool Packing::lacks_blue() const {
  if (channels != 3 || !codec->name.empty()) return codec->colours == 2;
  return codec->ends_at_one() ? masks[2] == 0 : std::cmp_equal(bytes, 2 * codec->type_size);
}

std::string Packing::name() const {
  if (!codec->name.empty()) return std::string(codec->name);
  const bool floating = !codec->ends_at_one();
  const int bits = floating ? 8 * static_cast<int>(codec->type_size) : std::popcount(masks[0]);
  if (lacks_blue()) return fmt::format("rg{}{}", bits, floating ? "f" : "");
  const auto is_alike = [&](std::uint64_t mask) { return std::popcount(mask) == bits; };
  if (floating || channels < 3 || std::all_of(masks.begin(), masks.begin() + channels, is_alike))
    return format_name(channels, bits, floating);
  std::string result;
  for (int c = 0; c < channels; ++c)
    result += fmt::format("{}{}", "rgba"[c], std::popcount(masks[c]));
  return result;
}

int Packing::integer_range() const {
  const auto is_byte = [](std::uint64_t mask) { return std::popcount(mask) == 8; };
  return std::all_of(masks.begin(), masks.begin() + channels, is_byte) ? 255 : codec->integer_range;
}

}  // namespace pbrbake
