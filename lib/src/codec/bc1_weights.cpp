// What errors cost in BC1 that holds radiance.

#include <algorithm>

#include "codec/bc1_radiance.h"
#include "platform/dispatch.h"

#define HWY_TARGET_INCLUDE "codec/bc1_weights.cpp"
#include <hwy/foreach_target.h>

#include "codec/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace pbrbake::HWY_NAMESPACE {
namespace {

/// A change of tint costs 1 + this times as much as an equal change of brightness.
constexpr float tint_cost = 4;
/// A channel's error is relative to its own value plus this share of its texel's sum, so that the
/// dim channel of a saturated colour does not outweigh the others.
constexpr float share_of_texel = 1.0F / 12;

/// The light of an sRGB code and its slope, within 0.5 %.
HWY_INLINE std::array<Lanes, 2> light_and_slope(Lanes code) {
  constexpr float straight = 1 / (255 * 12.92F);
  constexpr float per_code = 1 / (255 * 1.055F);
  const Lanes base = hn::MulAdd(code, each(per_code), each(0.055F / 1.055F));
  const Lanes root = hn::Sqrt(base);
  // The base to the power 1.4.
  const Lanes power =
      base * hn::MulAdd(hn::MulAdd(root, each(-0.1532F), each(1.0778F)), root, each(0.0732F));
  const LaneMask curved = code > each(0.04045F * 255);
  return {hn::IfThenElse(curved, power * base, code * each(straight)),
          hn::IfThenElse(curved, power * each(2.4F * per_code), each(straight))};
}

// The relative error per code differs by texel and channel. It is taken as a product of the two.
void weigh(const BlockBatch& codes, float floor, Bc1Weights& weights) {
  weights.tint = tint_cost;
  for (int first = 0; first < batch_blocks; first += lane_count) {
    std::array<Lanes, 3> of_channel = {each(0), each(0), each(0)};
    std::array<Lanes, block_texels> of_texel;
    for (int i = 0; i < block_texels; ++i) {
      std::array<std::array<Lanes, 2>, 3> rgb;
      for (int c = 0; c < 3; ++c) rgb[c] = light_and_slope(load_lanes(codes[c][i], first));
      // No floor is below what half a code stands for.
      const Lanes base = hn::MulAdd(rgb[0][0] + rgb[1][0] + rgb[2][0], each(share_of_texel),
                                    each(std::clamp(floor, 1.5e-4F, 1.0F)));
      of_texel[i] = each(0);
      for (int c = 0; c < 3; ++c) {
        const Lanes gain = rgb[c][1] / (rgb[c][0] + base);
        of_channel[c] = hn::MulAdd(gain, gain, of_channel[c]);
        of_texel[i] = hn::MulAdd(gain, gain, of_texel[i]);
      }
    }
    const Lanes inverse = each(1) / (of_channel[0] + of_channel[1] + of_channel[2]);
    for (int c = 0; c < 3; ++c)
      hn::Store(hn::Sqrt(of_channel[c] * inverse), FloatTag(), &weights.channels[c][first]);
    for (int i = 0; i < block_texels; ++i)
      hn::Store(of_texel[i] * inverse, FloatTag(), &weights.texels[i][first]);
  }
}

}  // namespace
}  // namespace pbrbake::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
void pbrbake::weigh_radiance(const BlockBatch& codes, float floor, Bc1Weights& weights) {
  PBRBAKE_DISPATCH(weigh)(codes, floor, weights);
}
#endif
