#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string>

#include "pbrbake/image.h"

namespace pbrbake {

/// How texels are stored: one by one, little-endian, or in blocks of 4×4.
struct Packing {
  enum class Kind {
    floats,
    halves,
    integers,
    r11g11b10f,
    rgb9e5,
    bc1,
    bc2,
    bc3,
    bc4,
    bc5,
    bc6h,
    bc7
  };

  Kind kind;
  int bytes;  ///< Of a texel or a block.
  /// Where only red and green are stored, there are three, and blue is 0.
  int channels;
  /// For integers, the bits of each channel.
  std::array<std::uint64_t, 4> masks{};
  /// For BC4, BC5 and BC6H.
  bool is_signed = false;

  bool operator==(const Packing&) const = default;

  [[nodiscard]] int side() const { return kind >= Kind::bc1 ? 4 : 1; }
  [[nodiscard]] std::size_t across(int texels) const { return (texels + side() - 1) / side(); }
  [[nodiscard]] std::size_t face_bytes(int width, int height) const {
    return bytes * across(width) * across(height);
  }
  [[nodiscard]] bool ends_at_one() const {
    return kind == Kind::integers || (kind >= Kind::bc1 && kind != Kind::bc6h);
  }
  /// Such as "rgba16f" or "r5g6b5".
  [[nodiscard]] std::string name() const;
  /// The largest finite value of a format that has infinities, and otherwise 0.
  [[nodiscard]] float largest() const;
  /// Colour values are whole multiples of one over this. 1 if that is not known, and 0 for floats.
  [[nodiscard]] int integer_range() const;
};

/// Fills `rows` rows of `image` from `y` on with one row of texels or of blocks. Integers are
/// scaled to 0..1.
void unpack_row(const Packing& packing, std::span<const std::uint8_t> stored, Image& image, int y,
                int rows);

/// "rgb8", "grey16f" and the like.
[[nodiscard]] std::string format_name(int channels, int bits, bool floating);

}  // namespace pbrbake
