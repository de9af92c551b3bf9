#pragma once

#include <cstdint>
#include <vector>

#include "pbrbake/encode.h"

/// BC1 by libsquish, by stb_dxt and by pbrbake, judged alike.
namespace pbrbake::test {

using Blocks = std::vector<std::uint8_t>;

/// How a decoder makes whole codes of a block's inner colours.
enum class Decoder { truncating, rounding };

class Bc1Contest {
 public:
  /// Takes linear RGB, and crops it to whole blocks of 8-bit sRGB.
  explicit Bc1Contest(const Image& picture);

  [[nodiscard]] double texels() const { return 1.0 * width_ * height_; }
  /// Cluster fit, with equal weights for the channels.
  [[nodiscard]] Blocks by_squish() const;
  /// In its high-quality mode.
  [[nodiscard]] Blocks by_stb() const;
  /// On one thread, from linear floats.
  [[nodiscard]] Blocks by_pbrbake(Quality quality) const;
  /// From the mean squared error of a channel. The truncating decoder is libsquish's. Throws if a
  /// texel is transparent.
  [[nodiscard]] double psnr(const Blocks& blocks, Decoder decoder) const;

 private:
  using Texels = std::array<std::uint8_t, 64>;

  [[nodiscard]] Texels texels_of(std::size_t block) const;
  static void round_inner_colours(const std::uint8_t* block, Texels& texels);

  int width_;
  int height_;
  std::vector<std::uint8_t> rgba_;
  Texture texture_;
};

}  // namespace pbrbake::test
