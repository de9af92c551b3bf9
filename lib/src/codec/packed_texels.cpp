#include "codec/packed_texels.h"

#include <array>

#include "core/colour.h"

namespace pbrbake {
namespace {

/// Gives the nearest 8-bit sRGB code without a power. The top bits of a float pick a range that
/// spans less than one code, and one comparison settles which of two it is.
class SrgbTable {
 public:
  SrgbTable() {
    for (int code = 0; code < 256; ++code) {
      const double border = srgb_decode((code + 0.5) / 255);
      const auto nearest = static_cast<float>(border);
      next_from_[code] = nearest < border ? std::nextafter(nearest, 2.0F) : nearest;
    }
    int code = 0;
    for (std::size_t range = 0; range < codes_.size(); ++range) {
      const auto start = std::bit_cast<float>(static_cast<int>(first_range + range) << 16);
      while (start >= next_from_[code]) ++code;
      codes_[range] = static_cast<std::uint8_t>(code);
    }
  }

  /// `linear` is from 0 to 1.
  int operator()(float linear) const {
    const int code = codes_[std::max((std::bit_cast<int>(linear) >> 16) - first_range, 0)];
    return linear >= next_from_[code] ? code + 1 : code;
  }

 private:
  static constexpr int octaves = 13;  // All below is code 0.
  static constexpr int first_range = (127 - octaves) << 7;

  std::array<float, 256> next_from_{};
  std::array<std::uint8_t, (octaves << 7) + 1> codes_{};
};

}  // namespace

std::uint8_t srgb_code(float linear) {
  static const SrgbTable table;
  return static_cast<std::uint8_t>(table(saturate(splat(linear))[0]));
}

std::uint32_t rgba8_from_float(Float4 rgba, bool srgb) {
  rgba = saturate(rgba);
  Int4 codes{};
  // A float's product could round onto a tie.
  for (int c = 0; c < 4; ++c) codes[c] = static_cast<int>(std::lrint(255.0 * rgba[c]));
  for (int c = 0; srgb && c < 3; ++c) codes[c] = srgb_code(rgba[c]);
  return join_bytes(codes);
}

}  // namespace pbrbake
