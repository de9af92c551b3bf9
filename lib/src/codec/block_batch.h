#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "pbrbake/encode.h"
#include "pbrbake/image.h"
#include "platform/float4.h"

/// Block compression works on batches of blocks. Vector lanes are separate blocks, so neither their
/// number nor a block's neighbours in the batch change its bytes.
namespace pbrbake {

inline constexpr int block_side = 4;
inline constexpr int block_texels = 16;
inline constexpr int batch_blocks = 16;

inline int blocks_across(int texels) {
  return (texels + block_side - 1) / block_side;
}

/// One number for each block of a batch.
struct alignas(64) BatchRow : std::array<float, batch_blocks> {};
/// One channel of a batch, by texel.
using BatchPlane = std::array<BatchRow, block_texels>;
/// Red, green, blue and alpha.
using BlockBatch = std::array<BatchPlane, 4>;
/// 64 bits of each block of a batch.
using BatchWords = std::array<std::uint64_t, batch_blocks>;

/// Where a block lies in an image. At the edge of a face it may be smaller than 4×4, and its texels
/// then repeat to fill it.
struct BlockPlace {
  int x = 0;
  int y = 0;
  int width = block_side;
  int height = block_side;

  [[nodiscard]] int x_of(int texel) const { return x + wrap(texel % block_side, width); }
  [[nodiscard]] int y_of(int texel) const { return y + wrap(texel / block_side, height); }

 private:
  static int wrap(int offset, int size) { return offset < size ? offset : offset % size; }
};

/// The blocks of an image of one or more stacked faces, in the order that files store them.
class BlockGrid {
 public:
  BlockGrid(const Image& image, int faces)
      : width_(image.width()), height_(image.height() / faces), faces_(faces) {}

  [[nodiscard]] int per_face() const { return blocks_across(width_) * blocks_across(height_); }
  [[nodiscard]] int count() const { return faces_ * per_face(); }
  [[nodiscard]] BlockPlace place(int block) const;

 private:
  int width_;
  int height_;
  int faces_;
};

/// Fills a batch from one to `batch_blocks` places. Spare lanes repeat the last.
void gather(const Image& image, std::span<const BlockPlace> places, BlockBatch& batch);

/// Above its straight part, 255 times the sRGB curve is within 0.003 of this polynomial in x^¼,
/// from its highest term down. It was fitted at Chebyshev nodes.
inline constexpr std::array srgb_code_terms = {-16.00354F, 69.55182F, -142.17669F,
                                               317.27457F, 42.06837F, -15.71557F};

/// Takes values from 0 to 1, and gives codes from 0 to 255.
inline Float4 srgb_codes(Float4 linear) {
  const Float4 root = sqrt4(sqrt4(linear));
  Float4 curve{};
  for (const float term : srgb_code_terms) curve = curve * root + term;
  return linear > 0.0031308F ? curve : linear * (12.92F * 255);
}

/// Multiplies by `gain`, clamps to 0..1, applies the sRGB curve if asked, and scales to 0..255
/// without rounding. NaN becomes 0.
using ToCodes = void(BatchPlane& plane, float gain, bool srgb);
[[nodiscard]] ToCodes* choose_to_codes();

/// What errors cost, where they do not all cost the same.
struct Bc1Weights {
  /// Of each texel's squared error. A texel of weight 0 is made transparent.
  BatchPlane texels;
  /// Each channel's error is first multiplied by this.
  std::array<BatchRow, 3> channels;
  /// A change of tint costs 1 + this times as much as an equal change of brightness.
  float tint = 0;
};

struct Bc1Search {
  Quality quality = Quality::standard;
  /// BC3 has no blocks of three colours.
  bool three_colours = true;
  const Bc1Weights* weights = nullptr;
};

struct HdrSearch {
  Quality quality;
  /// A block's brightest texel weighs this much more than a quarter, and a black one a quarter.
  float peak_weight;
};

/// BC1, BC4 and BC7 take codes from 0 to 255.
using EncodeBc1 = void(const BlockBatch& codes, const Bc1Search& search, BatchWords& blocks);
using EncodeBc4 = void(const BatchPlane& codes, Quality quality, BatchWords& blocks);
/// BC6H and UASTC HDR take linear values, and clamp them to what they hold.
using EncodeBc6h = void(const BlockBatch& values, HdrSearch effort, bool is_signed, BatchWords& low,
                        BatchWords& high);
using EncodeUastc = void(const BlockBatch& values, HdrSearch effort, BatchWords& low,
                         BatchWords& high);
using EncodeBc7 = void(const BlockBatch& codes, Quality quality, BatchWords& low, BatchWords& high);
[[nodiscard]] EncodeBc1* choose_bc1();
[[nodiscard]] EncodeBc4* choose_bc4();
[[nodiscard]] EncodeBc6h* choose_bc6h();
[[nodiscard]] EncodeBc7* choose_bc7();
[[nodiscard]] EncodeUastc* choose_uastc();

}  // namespace pbrbake
