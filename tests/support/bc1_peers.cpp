#include "support/bc1_peers.h"

#include <squish.h>
#include <stb_dxt.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <stdexcept>

#include "pbrbake/shading.h"

namespace pbrbake::test {

Bc1Contest::Bc1Contest(const Image& picture)
    : width_(picture.width() / 4 * 4), height_(picture.height() / 4 * 4) {
  Image& image = texture_.levels.emplace_back(width_, height_);
  for (int y = 0; y < height_; ++y) {
    for (int x = 0; x < width_; ++x) {
      for (int c = 0; c < 3; ++c) {
        const float value = picture.texel(x, y)[picture.channels() < 3 ? 0 : c];
        rgba_.push_back(
            static_cast<std::uint8_t>(std::lround(255 * srgb_from_linear(std::min(value, 1.0F)))));
        image.texel(x, y)[c] = static_cast<float>(linear_from_srgb(rgba_.back() / 255.0));
      }
      rgba_.push_back(255);
    }
  }
}

Blocks Bc1Contest::by_squish() const {
  Blocks blocks(rgba_.size() / 8);
  // Its function for whole images would use every core.
  for (std::size_t block = 0; block < blocks.size() / 8; ++block) {
    squish::Compress(texels_of(block).data(), &blocks[8 * block],
                     squish::kDxt1 | squish::kColourClusterFit);
  }
  return blocks;
}

Blocks Bc1Contest::by_stb() const {
  Blocks blocks(rgba_.size() / 8);
  for (std::size_t block = 0; block < blocks.size() / 8; ++block) {
    stb_compress_dxt_block(&blocks[8 * block], texels_of(block).data(), 0, STB_DXT_HIGHQUAL);
  }
  return blocks;
}

Blocks Bc1Contest::by_pbrbake(Quality quality) const {
  const EncodedTexture encoded =
      encode(texture_, {.format = TexelFormat::bc1, .quality = quality}, {.threads = 1});
  return {encoded.levels[0].begin(), encoded.levels[0].end()};
}

double Bc1Contest::psnr(const Blocks& blocks, Decoder decoder) const {
  double sum = 0;
  for (std::size_t block = 0; block < blocks.size() / 8; ++block) {
    Texels decoded{};
    squish::Decompress(decoded.data(), &blocks[8 * block], squish::kDxt1);
    if (decoder == Decoder::rounding) round_inner_colours(&blocks[8 * block], decoded);
    const Texels source = texels_of(block);
    for (std::size_t i = 0; i < source.size(); ++i) {
      if (i % 4 == 3 && decoded[i] != 255) throw std::runtime_error("a texel is transparent");
      sum += (decoded[i] - source[i]) * (decoded[i] - source[i]);
    }
  }
  return 10 * std::log10(255 * 255 * 3 * texels() / sum);
}

Bc1Contest::Texels Bc1Contest::texels_of(std::size_t block) const {
  Texels texels;
  const std::size_t across = width_ / 4;
  for (std::size_t row = 0; row < 4; ++row) {
    std::memcpy(&texels[16 * row],
                &rgba_[16 * ((block / across * 4 + row) * across + block % across)], 16);
  }
  return texels;
}

void Bc1Contest::round_inner_colours(const std::uint8_t* block, Texels& texels) {
  // Indices 0 and 1 give the ends.
  const std::array<std::uint8_t, 8> probe = {block[0], block[1], block[2], block[3], 0b0100};
  Texels ends{};
  squish::Decompress(ends.data(), probe.data(), squish::kDxt1);
  const bool four = (block[1] << 8 | block[0]) > (block[3] << 8 | block[2]);
  for (int i = 0; i < 16; ++i) {
    const int index = block[4 + i / 4] >> (i % 4 * 2) & 3;
    for (int c = 0; c < 3 && index >= 2; ++c) {
      const double share = four ? (index - 1) / 3.0 : 0.5;
      texels[4 * i + c] =
          static_cast<std::uint8_t>(std::lround(ends[c] + share * (ends[4 + c] - ends[c])));
    }
  }
}

}  // namespace pbrbake::test
