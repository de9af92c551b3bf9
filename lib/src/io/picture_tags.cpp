#include "io/picture_tags.h"

#include <algorithm>

#include "core/parallel.h"

namespace pbrbake {
namespace {

constexpr std::size_t orientation_tag = 0x112;
constexpr std::string_view exif_prefix = {"Exif\0\0", 6};

}  // namespace

// EXIF data is a TIFF file. Its first directory has a count, and then entries of twelve bytes.
int exif_orientation(Bytes exif) {
  if (as_text(exif).starts_with(exif_prefix)) exif = exif.subspan(exif_prefix.size());
  const bool big_endian = as_text(exif).starts_with("MM");
  const auto number = [&](std::size_t at, std::size_t size) {
    std::size_t value = 0;
    for (std::size_t i = 0; i < size && at + size <= exif.size(); ++i)
      value = value << 8 | exif[at + (big_endian ? i : size - 1 - i)];
    return value;
  };
  const std::size_t directory = number(4, 4);
  for (std::size_t i = 0; i < number(directory, 2); ++i) {
    const std::size_t entry = directory + 2 + 12 * i;
    if (number(entry, 2) != orientation_tag) continue;
    const bool is_long = number(entry + 2, 2) == 4;
    const std::size_t value = number(entry + 8, is_long ? 4 : 2);
    if (value >= 1 && value <= 8) return static_cast<int>(value);
  }
  return 1;
}

std::string exif_with(int orientation) {
  const std::string exif("MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0", 19);
  return exif + static_cast<char>(orientation) + std::string(6, '\0');
}

Image upright(const Image& stored, int orientation, const Context& context) {
  const bool swapped = orientation > 4;
  const bool mirrors_x = orientation == 2 || orientation == 3 || orientation > 6;
  const bool mirrors_y =
      orientation == 3 || orientation == 4 || orientation == 6 || orientation == 7;
  Image image(swapped ? stored.height() : stored.width(),
              swapped ? stored.width() : stored.height(), stored.channels());
  parallel_texels(context, image.width(), image.height(), [&](int x, int y) {
    const int column = swapped ? y : x;
    const int row = swapped ? x : y;
    std::copy_n(stored.texel(mirrors_x ? stored.width() - 1 - column : column,
                             mirrors_y ? stored.height() - 1 - row : row),
                image.channels(), image.texel(x, y));
  });
  return image;
}

}  // namespace pbrbake
