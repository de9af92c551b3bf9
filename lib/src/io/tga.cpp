#include <stb_image_write.h>

#include "core/report.h"
#include "io/formats.h"

namespace pbrbake {
namespace {

constexpr std::size_t header_bytes = 18;
constexpr int run_length_flag = 8;
constexpr int right_to_left_flag = 16;

std::size_t word_at(Bytes bytes, std::size_t at) {
  return bytes[at] | bytes[at + 1] << 8;
}

}  // namespace

bool looks_like_tga(Bytes bytes) {
  if (bytes.size() < header_bytes) return false;
  const int kind = bytes[2] & ~run_length_flag;  // Palette, colour or grey.
  const int bits = bytes[16];
  return kind >= 1 && kind <= 3 && bytes[1] == (kind == 1 ? 1 : 0) && word_at(bytes, 12) > 0 &&
         word_at(bytes, 14) > 0 &&
         (bits == 8 || bits == 15 || bits == 16 || bits == 24 || bits == 32);
}

Raster tga_raster(Bytes bytes, const Context& context) {
  // stb_image does not notice a short last row, and would fill a huge image from a tiny file.
  const std::size_t palette = bytes[1] * word_at(bytes, 5) * ((bytes[7] + 7) / 8);
  const std::size_t texels = word_at(bytes, 12) * word_at(bytes, 14) * ((bytes[16] + 7) / 8);
  const std::size_t least = (bytes[2] & run_length_flag) != 0 ? texels / 128 : texels;
  if (bytes.size() < header_bytes + bytes[0] + palette + least) fail_cut_off();
  Raster raster = stb_raster(bytes, "tga", context);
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
    fail("the picture is too large for TGA");
  }
  const std::string comment = record_comment(record);
  if (comment.size() > 0xFF) fail("TGA has no room for the record of this bake. Write .png.");
  out[0] = static_cast<char>(comment.size());
  return out.insert(header_bytes, comment);
}

Encoded write_tga(const Image& image, const Storage& storage, const Record& record) {
  return Encoded(tga_from_raster(stored_raster(image, storage), record));
}

Record tga_record(Bytes content, const Context& context) {
  return parse_comment(as_text(content).substr(header_bytes, content[0]), context);
}

}  // namespace pbrbake
