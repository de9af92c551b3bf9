// The inner loop of SharpFilter. Lanes are output directions, so their number changes no result.
//
// Light that is Δθ down and Δφ across from the output direction has the cosine
//
//     c = cos Δθ · (1 − k·(1 − cos Δφ)),    where k = sin θ · sin θ₀ / cos Δθ.
//
// So c^s is a bell in Δθ times a bell in Δφ, whose width changes slowly from row to row. With a
// cubic term in each angle both are Gaussians, and a texel's weight is the product of two
// differences of the error function. A row's k is taken at its centre of weight.

#include <algorithm>

#include "filter/sharp_filter.h"
#include "platform/dispatch.h"

#define HWY_TARGET_INCLUDE "filter/sharp_sum.cpp"
#include <hwy/foreach_target.h>

#include "filter/powers-inl.h"

HWY_BEFORE_NAMESPACE();
namespace pbrbake::HWY_NAMESPACE {
namespace {

/// A border between texels, `z` standard deviations from the middle of a Gaussian.
struct Border {
  Lanes z;
  /// exp(−z²/2)
  Lanes bell;
  /// The share of the Gaussian that lies further out, with the sign of z. It keeps its digits in
  /// the tails.
  Lanes tail;
};

/// The tail is the bell times a polynomial that we fitted, within 4e-6 of its value.
HWY_INLINE Border border_at(Lanes z) {
  const Lanes size = hn::Min(hn::Abs(z), each(8));
  const Lanes bell = power_of_two(size * size * each(-log2_e / 2));
  const Lanes t = each(1) / hn::MulAdd(size, each(0.3F), each(1));
  Lanes ratio = each(-0.08326879F);
  for (const float term : {0.23507439F, -0.03948209F, 0.15693641F, 0.11031371F, 0.12042476F})
    ratio = hn::MulAdd(ratio, t, each(term));
  const Lanes tail = ratio * (t * bell);
  return {z, bell, hn::IfThenElse(z < each(0), hn::Neg(tail), tail)};
}

HWY_INLINE Lanes share_between(const Border& from, const Border& to) {
  const LaneMask holds_middle = hn::AndNot(to.z < each(0), from.z < each(0));
  return hn::Max(from.tail - to.tail + hn::IfThenElseZero(holds_middle, each(1)), each(0));
}

/// The angle, plus this times its cube, times `scale`.
HWY_INLINE Lanes warped(Lanes angle, Lanes cubic, Lanes scale) {
  angle = hn::Min(hn::Max(angle, each(-1)), each(1));  // Further out, it could turn back.
  return hn::MulAdd(angle * angle, cubic, each(1)) * angle * scale;
}

/// Adds texels of one row. `weights` has a vector for each.
HWY_INLINE void add_texels(const Image& panorama, int x, int y, std::span<const float> weights,
                           Float4& colour) {
  const float* row = panorama.texel(0, std::min(y, panorama.height() - 1));
  const float* end = row + std::ptrdiff_t{3} * panorama.width();
  const float* texel = row + std::ptrdiff_t{3} * x;
  while (texel >= end) texel -= end - row;
  Float4 sum{};
  for (std::size_t at = 0; at < weights.size(); at += lane_count) {
    sum += load4(texel) * weights[at];
    texel = texel + 3 == end ? row : texel + 3;
  }
  colour += sum;
}

void sharp_sum(const Image& panorama, const SharpFilter::Footprints& around, TileColours& colours) {
  constexpr int most_columns = 32;                                    // At a time.
  std::array<float, std::size_t{most_columns} * lane_count> weights;  // NOLINT(*-member-init)
  const Lanes per_width = each(around.per_width);
  colours = {};
  for (int first = 0; first < tile_points; first += lane_count) {
    const Lanes top = hn::Load(FloatTag(), &around.top[first]);
    const Lanes left = hn::Load(FloatTag(), &around.left[first]);
    const Lanes sine = hn::Load(FloatTag(), &around.sine[first]);
    const Lanes cotangent = hn::Load(FloatTag(), &around.cosine[first]) / sine;
    const auto row_border = [&](int row) HWY_ATTR {
      const Lanes angle = top + each(static_cast<float>(row) * around.step_y);
      return border_at(warped(angle, each(1.0F / 12), per_width));
    };
    Lanes total = each(0);
    Border above = row_border(0);
    for (int row = 0; row < around.rows; ++row) {
      const Border below = row_border(row + 1);
      const Lanes share = share_between(above, below);
      const Lanes middle =
          (above.bell - below.bell) * each(0.39894228F) / hn::Max(share, each(1e-30F));
      const Lanes down = hn::Min(hn::Max(middle, each(-8)), each(8)) * each(1 / around.per_width);
      above = below;
      // The root of k / sin²θ₀, by which the row's solid angle and its bell's width both differ.
      const Lanes stretch = hn::Sqrt(hn::MulAdd(down, cotangent, each(1)));
      const Lanes root = stretch * sine;
      const Lanes cubic = hn::MulSub(root * root, each(1.0F / 8), each(1.0F / 24));
      const Lanes row_weight = share * stretch;
      Border before = border_at(warped(left, cubic, root * per_width));
      for (int column = 0; column < around.columns; column += most_columns) {
        const int count = std::min(most_columns, around.columns - column);
        for (int i = 0; i < count; ++i) {
          const Lanes angle = left + each(static_cast<float>(column + i + 1) * around.step_x);
          const Border after = border_at(warped(angle, cubic, root * per_width));
          const Lanes weight = share_between(before, after) * row_weight;
          hn::StoreU(weight, FloatTag(), &weights[std::size_t{lane_count} * i]);
          total += weight;
          before = after;
        }
        for (int lane = 0; lane < lane_count; ++lane) {
          add_texels(panorama, around.first_column[first + lane] + column,
                     around.first_row[first + lane] + row,
                     std::span(weights).subspan(lane, (count - 1) * lane_count + 1),
                     colours[first + lane]);
        }
      }
    }
    hn::StoreU(each(1) / total, FloatTag(), weights.data());
    for (int lane = 0; lane < lane_count; ++lane) colours[first + lane] *= weights[lane];
  }
}

}  // namespace
}  // namespace pbrbake::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
PBRBAKE_DEFINE_CHOOSER(choose_sharp_sum, sharp_sum)
#endif
