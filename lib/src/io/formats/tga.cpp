#include <stb_image_write.h>

#include "core/report.h"
#include "io/formats/formats.h"

namespace pbrbake {
namespace {

constexpr std::size_t header_bytes = 18;
constexpr int palette_kind = 1;
constexpr int colour_kind = 2;
constexpr int grey_kind = 3;
constexpr int alpha_bits_mask = 15;
constexpr int run_length_flag = 8;
constexpr int right_to_left_flag = 16;

std::size_t word_at(Bytes bytes, std::size_t at) {
  return bytes[at] | bytes[at + 1] << 8;
}

std::size_t bytes_of_bits(int bits) {
  return (bits + 7) / 8;
}

bool has_alpha_bit(Bytes bytes) {
  return (bytes[2] & ~run_length_flag) == colour_kind && bytes[16] == 16 &&
         (bytes[17] & alpha_bits_mask) == 1;
}

/// stb_image misreads a palette that does not start at 0, refuses one that is not used, and drops
/// the alpha bit of 16-bit colour. This copy has no such palette, and calls those texels grey with
/// alpha. It is empty if the file needs no change.
std::string plain_copy(Bytes bytes, std::size_t palette_bytes) {
  const int kind = bytes[2] & ~run_length_flag;
  const bool odd_palette = bytes[1] != 0 && (kind != palette_kind || word_at(bytes, 3) != 0);
  if (!odd_palette && !has_alpha_bit(bytes)) return {};
  std::string copy(as_text(bytes));
  const std::size_t palette_start = header_bytes + bytes[0];
  if (has_alpha_bit(bytes)) copy[2] |= 1;
  if (kind != palette_kind) {
    copy.erase(palette_start, palette_bytes).replace(3, 5, 5, '\0')[1] = 0;
    return copy;
  }
  const std::size_t entries = word_at(bytes, 3) + word_at(bytes, 5);
  if (entries > 0xFFFF) fail(Fault::damaged, "its palette is damaged");
  copy.insert(palette_start, word_at(bytes, 3) * bytes_of_bits(bytes[7]), '\0');
  return copy.replace(3, 4, raw_bytes(static_cast<std::uint32_t>(entries << 16)));
}

/// From the two bytes of each texel: five bits of blue, green and red, and one of alpha.
Raster expanded_to_rgba(const Raster& words) {
  Raster raster = blank_raster(words.width, words.height, 4);
  raster.container = words.container;
  std::uint8_t* code = raster.data();
  for (std::size_t at = 0; at < words.row_values() * words.height; at += 2) {
    const unsigned word = load_word<std::uint16_t>(words.data() + at);
    for (const int shift : {10, 5, 0})
      *code++ = static_cast<std::uint8_t>((word >> shift & 31) * 255 / 31);
    *code++ = word >> 15 != 0 ? 255 : 0;
  }
  return raster;
}

/// Field 24 of TGA 2.0's extension area, if there is one.
std::optional<int> attributes_type(Bytes bytes) {
  constexpr std::size_t footer_bytes = 26;
  constexpr std::size_t area_bytes = 495;
  if (bytes.size() < header_bytes + area_bytes + footer_bytes ||
      !as_text(bytes.last(footer_bytes - 8)).starts_with("TRUEVISION-XFILE."))
    return std::nullopt;
  const std::size_t at = load_word<std::uint32_t>(bytes.last(footer_bytes).data());
  if (at < header_bytes || at + area_bytes > bytes.size() || word_at(bytes, at) < area_bytes - 1)
    return std::nullopt;
  return bytes[at + area_bytes - 1];
}

Alpha alpha_of(Bytes bytes, const Raster& raster, const Context& context) {
  if (!has_alpha(raster.channels)) return Alpha::straight;
  const std::optional<int> type = attributes_type(bytes);
  if (type == 4) return Alpha::premultiplied;
  const bool denied = type && *type <= 1;
  // Some writers state no alpha bits for real alpha, and others state one for none.
  if (!denied && (type == 3 || (bytes[17] & alpha_bits_mask) > 1)) return Alpha::straight;
  const std::uint8_t first = raster.data()[raster.channels - 1];
  bool varies = false;
  for (std::size_t at = 0; at < raster.row_values() * raster.height; at += raster.channels)
    varies |= raster.data()[at + raster.channels - 1] != first;
  if (denied && varies) {
    warn(context, "alpha-ignored",
         "it says that it has no alpha, so its fourth channel is ignored.\n<alpha=straight> keeps "
         "it.");
  }
  return (denied && (varies || first != 255)) || (!varies && first == 0) ? Alpha::none
                                                                         : Alpha::straight;
}

}  // namespace

bool looks_like_tga(Bytes bytes) {
  if (bytes.size() < header_bytes) return false;
  const int kind = bytes[2] & ~run_length_flag;
  const int bits = bytes[16];
  return kind >= palette_kind && kind <= grey_kind && bytes[1] <= 1 &&
         (kind != palette_kind || bytes[1] == 1) && word_at(bytes, 12) > 0 &&
         word_at(bytes, 14) > 0 &&
         (bits == 8 || bits == 15 || bits == 16 || bits == 24 || bits == 32);
}

Raster tga_raster(Bytes bytes, const Context& context) {
  // stb_image does not notice a short last row, and would fill a huge image from a tiny file.
  const std::size_t palette = bytes[1] * word_at(bytes, 5) * bytes_of_bits(bytes[7]);
  const std::size_t texels = word_at(bytes, 12) * word_at(bytes, 14) * bytes_of_bits(bytes[16]);
  const std::size_t least = (bytes[2] & run_length_flag) != 0 ? texels / 128 : texels;
  if (bytes.size() < header_bytes + bytes[0] + palette + least) fail_cut_off();
  const std::string copy = plain_copy(bytes, palette);
  Raster raster = stb_raster(copy.empty() ? bytes : as_bytes(copy), "tga", context);
  if (has_alpha_bit(bytes)) raster = expanded_to_rgba(raster);
  raster.alpha = alpha_of(bytes, raster, context);
  if ((bytes[17] & right_to_left_flag) == 0) return raster;
  std::uint8_t* row = raster.data();
  for (int y = 0; y < raster.height; ++y, row += raster.row_values()) {
    std::reverse(row, row + raster.row_values());
    for (std::size_t at = 0; at < raster.row_values(); at += raster.channels)
      std::reverse(row + at, row + at + raster.channels);
  }
  return raster;
}

std::string tga_from_raster(const Raster& raster, const Record& record) {
  std::string out;
  const auto append = [](void* to, void* data, int size) {
    static_cast<std::string*>(to)->append(static_cast<const char*>(data), size);
  };
  if (std::max(raster.width, raster.height) > 0xFFFF ||
      stbi_write_tga_to_func(append, &out, raster.width, raster.height, raster.channels,
                             raster.memory.get()) == 0) {
    fail(Fault::over_limit, "the picture is too large for TGA");
  }
  const std::string comment = record_comment(record);
  if (comment.size() > 0xFF)
    fail(Fault::cannot_write, "TGA has no room for the record of this bake.\nWrite .png.");
  out[0] = static_cast<char>(comment.size());
  return out.insert(header_bytes, comment);
}

Encoded write_tga(const PictureOutput& output) {
  return Encoded(tga_from_raster(stored_raster(output.image, output.storage), output.record));
}

Record tga_record(Bytes content, const Context& context) {
  return parse_comment(as_text(content).substr(header_bytes, content[0]), context);
}

}  // namespace pbrbake
