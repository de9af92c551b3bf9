#include "support/photoshop.h"
#include <bit>
#include <cmath>
#include <cstdint>

namespace pbrbake::test {

namespace {

std::string number(std::size_t value, int bytes) {
  std::string text;
  while (bytes-- > 0) text += static_cast<char>(value >> (8 * bytes));
  return text;
}

std::string pack_bits(const std::string& row) {
  std::string packed;
  for (std::size_t at = 0, count = 0; at < row.size(); at += count) {
    count =
        std::min<std::size_t>(std::min(row.find_first_not_of(row[at], at), row.size()) - at, 128);
    if (count > 1) {
      packed += {static_cast<char>(257 - count), row[at]};
    } else {
      count = std::min<std::size_t>(3, row.size() - at);
      packed.append(1, static_cast<char>(count - 1)).append(row, at, count);
    }
  }
  return packed;
}

}  // namespace

std::string psd_file(const Image& image, const PsdKind& kind) {
  const int wide = kind.large ? 8 : 4;
  std::string sizes;
  std::string rows;
  for (int c = 0; c < image.channels(); ++c) {
    for (int y = 0; y < image.height(); ++y) {
      std::string row;
      for (int x = 0; x < image.width(); ++x) {
        const float value = image.texel(x, y)[c];
        row += number(kind.bits == 32 ? std::bit_cast<std::uint32_t>(value)
                                      : std::lround(value * (std::exp2(kind.bits) - 1)),
                      kind.bits / 8);
      }
      rows += kind.packed ? pack_bits(row) : row;
      if (kind.packed) sizes += number(pack_bits(row).size(), wide / 2);
    }
  }
  const std::string version = "8BIM" + number(1057, 2) + number(0, 2) + number(17, 4) +
                              number(1, 4) + number(kind.merged ? 1 : 0, 1) + std::string(13, '\0');
  // Of the layers, only their count is here.
  const std::string layers = kind.transparent ? number(2, wide) + number(0xFFFF, 2) : "";
  return "8BPS" + number(kind.large ? 2 : 1, 2) + number(image.channels(), 8) +
         number(image.height(), 4) + number(image.width(), 4) + number(kind.bits, 2) +
         number(image.channels() < 3 ? 1 : 3, 2) + number(0, 4) + number(version.size(), 4) +
         version + number(layers.size(), wide) + layers + number(kind.packed ? 1 : 0, 2) + sizes +
         rows;
}

}  // namespace pbrbake::test
