#include "codec/block_batch.h"

#include <algorithm>

#include "core/colour.h"
#include "platform/dispatch.h"

#define HWY_TARGET_INCLUDE "codec/block_batch.cpp"
#include <hwy/foreach_target.h>

#include "codec/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace pbrbake::HWY_NAMESPACE {
namespace {

HWY_INLINE Lanes srgb_code(Lanes linear) {
  const Lanes root = hn::Sqrt(hn::Sqrt(linear));
  Lanes curve = each(0);
  for (const float term : srgb_code_terms) curve = hn::MulAdd(curve, root, each(term));
  return hn::IfThenElse(linear > each(0.0031308F), curve, linear * each(12.92F * 255));
}

void to_codes(BatchPlane& plane, float gain, bool srgb) {
  for (BatchRow& row : plane) {
    for (int first = 0; first < batch_blocks; first += lane_count) {
      const Lanes value = clamp_to(load_lanes(row, first) * each(gain), each(1));
      hn::Store(srgb ? srgb_code(value) : value * each(255), FloatTag(), row.data() + first);
    }
  }
}

}  // namespace
}  // namespace pbrbake::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace pbrbake {
namespace {

template <int channels>
void gather_as(const Image& image, std::span<const BlockPlace> places, BlockBatch& batch) {
  const std::size_t pitch = std::size_t{channels} * image.width();
  for (std::size_t first = 0; first < batch_blocks; first += 4) {
    std::array<BlockPlace, 4> four;
    std::array<const float*, 4> corners{};
    bool whole = true;
    for (std::size_t i = 0; i < 4; ++i) {
      four[i] = places[std::min(first + i, places.size() - 1)];
      corners[i] = image.texel(four[i].x, four[i].y);
      whole &= four[i].width == block_side && four[i].height == block_side;
    }
    for (int texel = 0; texel < block_texels; ++texel) {
      const std::size_t offset = texel / block_side * pitch + texel % block_side * channels;
      const auto load = [&](int i) {
        return load_rgba(
            whole ? corners[i] + offset : image.texel(four[i].x_of(texel), four[i].y_of(texel)),
            channels);
      };
      const std::array<Float4, 4> planes = transpose(load(0), load(1), load(2), load(3));
      for (int c = 0; c < 4; ++c) std::memcpy(&batch[c][texel][first], &planes[c], sizeof(Float4));
    }
  }
}

}  // namespace

BlockPlace BlockGrid::place(int block) const {
  const int face = block / per_face();
  const int in_face = block % per_face();
  const int x = in_face % blocks_across(width_) * block_side;
  const int y = in_face / blocks_across(width_) * block_side;
  return {x, face * height_ + y, std::min(block_side, width_ - x),
          std::min(block_side, height_ - y)};
}

void gather(const Image& image, std::span<const BlockPlace> places, BlockBatch& batch) {
  constexpr std::array versions = {gather_as<1>, gather_as<2>, gather_as<3>, gather_as<4>};
  versions[image.channels() - 1](image, places, batch);
}

}  // namespace pbrbake

PBRBAKE_DEFINE_CHOOSER(choose_to_codes, to_codes)
#endif
