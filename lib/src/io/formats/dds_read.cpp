// Many writers get DDS slightly wrong. This makes the allowances that DirectXTex and FreeImage
// make.

#include <bit>

#include "core/report.h"
#include "io/formats/dds_header.h"
#include "io/formats/formats.h"
#include "io/formats/gpu_texture.h"
#include "io/formats/unread_formats.h"
#include "sphere/normals.h"

namespace pbrbake {
namespace {

/// A FourCC counts without its flag if there are no masks, and the flag counts only with a FourCC.
bool uses_four_cc(const DdsHeader& header) {
  const bool has_masks = header.bits != 0 && std::ranges::max(header.masks) != 0;
  return header.four_cc != 0 && ((header.format_flags & format_four_cc) != 0 || !has_masks);
}

const GpuFormat& numbered_format(const DdsHeader& header, const Dx10Header& dx10) {
  const auto api = dx10.format != 0 ? &GpuFormat::dxgi : &GpuFormat::four_cc;
  const std::uint32_t number = dx10.format != 0 ? dx10.format : header.four_cc;
  const GpuFormat* known = find_gpu_format(api, number);
  if (known == nullptr) fail_unread_texels(api, number);
  return *known;
}

Packing packing_by_masks(const DdsHeader& header) {
  const auto has = [&](std::uint32_t flag) { return (header.format_flags & flag) != 0; };
  auto [red, green, blue, alpha] = header.masks;
  // D3DX wrote 10:10:10:2 with these two masks swapped. Later tools follow it, but GIMP does not.
  if (green == 0xFFC00 && (red | blue) == 0x3FF003FF && !has(format_signed) &&
      header.reserved[0] != four_cc_of("GIMP"))
    std::swap(red, blue);
  const int alphas = (has(format_alpha) || has(format_signed)) && alpha != 0 ? 1 : 0;
  // Grey with alpha is sometimes said to have 8 bits.
  const int bytes =
      header.bits == 8 && alphas == 1 && alpha == 0xFF00 ? 2 : static_cast<int>(header.bits / 8);
  const Codec* codec = has(format_signed) ? &signed_integer_codec : &integer_codec;
  if (header.bits % 8 == 0 && bytes >= 1 && bytes <= 4) {
    if (has(format_palette) && bytes <= 2) return {codec, bytes, bytes, {0xFF, 0xFF00}};
    if (red == 0xFFFFFFFF && bytes == 4) return {&float_codec, 4, 1};
    if (red == 0 && alpha != 0) return {codec, bytes, 1, {alpha}};
    // Some writers call grey RGB.
    if (red != 0 && (has(format_luminance) || (green == 0 && blue == 0)))
      return {codec, bytes, 1 + alphas, {red, alpha}};
    if (red != 0 && (has(format_rgb) || has(format_signed) || blue != 0))
      return {codec, bytes, 3 + alphas, {red, green, blue, alpha}};
  }
  fail(Fault::unsupported,
       "its texels of {} bits are not plain colour or grey.\nExport it as BC1 to BC7 or as RGBA8.",
       header.bits);
}

/// Where the levels lie in the body.
struct DdsStrides {
  /// Of each level.
  std::vector<std::size_t> rows;
  /// Where each level starts within a face, and then where the last one ends.
  std::vector<std::size_t> starts = {0};
  std::size_t face = 0;
};

/// For `levels` levels whose rows are padded to a multiple of `row_unit` bytes.
DdsStrides dds_strides(const Packing& packing, const Extent& extent, int levels,
                       std::size_t row_unit) {
  DdsStrides strides;
  for (int level = 0; level < levels; ++level) {
    strides.rows.push_back(
        round_up_to(packing.face_bytes(level_size(extent.width, level), 1), row_unit));
    strides.face +=
        strides.rows.back() * packing.rows(level_size(extent.height, level)) * extent.slices(level);
    strides.starts.push_back(strides.face);
  }
  return strides;
}

/// The header's own arrangement, unless the body is exactly as long as a sloppy writer's would be.
/// Lowers the extent's levels to those that are whole in every face.
DdsStrides find_strides(const DdsHeader& header, const Packing& packing, Extent& extent,
                        std::size_t body_bytes, const Record& record, const Context& context) {
  constexpr std::uint32_t most_levels = 31;
  const int claimed =
      std::max(extent.levels, header.levels <= most_levels ? static_cast<int>(header.levels) : 0);
  std::vector<DdsStrides> candidates = {dds_strides(packing, extent, claimed, 1)};
  if (!record) {
    candidates.push_back(dds_strides(packing, extent, claimed, 4));
    if (claimed == 1 && extent.pictures(0) <= face_count && !packing.codec->has_blocks() &&
        header.pitch > candidates[0].rows[0])
      candidates.push_back(dds_strides(packing, extent, 1, header.pitch));
    for (int levels = claimed - 1; levels > 0; --levels)
      candidates.push_back(dds_strides(packing, extent, levels, 1));
  }
  const auto exact = std::ranges::find_if(
      candidates, [&](const DdsStrides& one) { return one.face * extent.chains() == body_bytes; });
  const DdsStrides& strides = exact == candidates.end() ? candidates[0] : *exact;
  int whole = 0;
  while (whole < std::min<int>(extent.levels, static_cast<int>(strides.rows.size())) &&
         (extent.chains() - 1) * strides.face + strides.starts[whole + 1] <= body_bytes)
    ++whole;
  keep_whole_levels(extent, whole, record, context);
  return strides;
}

Alpha alpha_mode_of(const DdsHeader& header, const Dx10Header& dx10) {
  const std::uint32_t mode = dx10.alpha_mode & 7;
  const bool multiplied = uses_four_cc(header) && (header.four_cc == four_cc_of("DXT2") ||
                                                   header.four_cc == four_cc_of("DXT4"));
  return multiplied || mode == 2 ? Alpha::premultiplied : mode == 3 ? Alpha::none : Alpha::straight;
}

/// The palette is 256 texels of RGBA. Only a file with a second byte for each texel has alpha.
void look_up_palette(Bytes palette, Decoded& decoded) {
  const auto colour_of = [&](Float4 texel) {
    const Bytes entry = palette.subspan(4 * std::lrint(255 * texel[0]));
    for (int c = 0; c < 3; ++c) texel[c] = static_cast<float>(entry[c]) / 255;
    return texel;
  };
  for (Image& level : decoded.levels) {
    level =
        level.channels() == 1 ? map_texels<3>(level, colour_of) : map_texels<4>(level, colour_of);
  }
  decoded.stored.format = format_name(decoded.levels.front().channels(), 8, false);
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
    level = map_texels<3>(level, restore);
    if (normal) complete_normals(level);
  }
  decoded.stored.integer_range = 1;
  if (normal) decoded.tags.record = FileRecord{.usage = Usage::normal, .flat = true};
}

}  // namespace

Decoded read_dds(const InputFile& file, const Context& context) {
  Bytes body = file.bytes();
  auto header = take<DdsHeader>(body);
  const bool numbered = uses_four_cc(header);
  const bool extended = numbered && header.four_cc == four_cc_of("DX10");
  const Dx10Header dx10 = extended ? take<Dx10Header>(body) : Dx10Header{};
  const Record record = parse_record(header.reserved, body, context);
  const bool volume = (header.caps[1] & caps2_volume) != 0 || dx10.dimension == dx10_volume;
  if (dx10.dimension == dx10_line) header.height = 1;
  const bool cube = (header.caps[1] & caps2_cube) != 0 || (dx10.flags & dx10_cube) != 0;
  const int cube_faces = std::popcount(header.caps[1] & caps2_all_faces);
  if (cube && !extended && cube_faces != face_count && cube_faces != 0)
    fail(Fault::damaged, "it is a cube that does not have six square faces");
  ClaimedExtent claimed = {header.width,
                           header.height,
                           cube ? face_count : 1U,
                           header.levels,
                           0,
                           volume ? header.depth : 0};
  Extent extent = checked_extent(claimed, context);

  const Packing packing =
      numbered ? numbered_format(header, dx10).packing : packing_by_masks(header);
  const bool has_palette =
      !numbered && (header.format_flags & format_palette) != 0 && packing.bytes <= 2;
  const Bytes palette = take_bytes(body, has_palette ? 4 * 256 : 0);
  // Some writers count a cube's faces as the array's size.
  const bool counts_faces =
      cube && dx10.array_size == face_count &&
      body.size() / face_count < 2 * dds_strides(packing, extent, extent.levels, 1).face;
  claimed.levels = extent.levels;
  claimed.layers = counts_faces ? 0 : dx10.array_size;
  extent = checked_extent(claimed, context);
  const DdsStrides strides = find_strides(header, packing, extent, body.size(), record, context);

  Decoded result = start_decoding("dds", packing, extent);
  result.tags.record = record;
  mark_own_words_linear(result);
  result.tags.alpha = alpha_mode_of(header, dx10);
  if (extended && numbered_format(header, dx10).srgb) result.tags.colour.curve = srgb_curve;
  for (int level = 0; level < extent.levels; ++level) {
    // A volume's slices lie together in each level.
    const std::size_t slice =
        (strides.starts[level + 1] - strides.starts[level]) / extent.slices(level);
    const StoredLevel stored{body.subspan(strides.starts[level]),
                             extent.depth > 0 ? slice : strides.face, strides.rows[level], &file};
    result.levels.push_back(unpack_level(packing, extent, level, stored, context));
  }
  if (has_palette) look_up_palette(palette, result);
  if (packing.codec == &bc3_codec) unswizzle(header, result);
  return result;
}

}  // namespace pbrbake
