// What BC6H and UASTC HDR share: texels on a scale that is near a logarithm, and their split into
// two regions, for each lane on its own.

#if defined(PBRBAKE_HDR_REGIONS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef PBRBAKE_HDR_REGIONS_INL_H
#undef PBRBAKE_HDR_REGIONS_INL_H
#else
#define PBRBAKE_HDR_REGIONS_INL_H
#endif

#include "codec/bc6h_block.h"
#include "codec/half.h"
#include "codec/line_fit-inl.h"

HWY_BEFORE_NAMESPACE();
namespace pbrbake::HWY_NAMESPACE {

using Texels = Cluster<3, true>;

/// BC6H's scale has this many steps for each of a half, and ASTC's nearly so.
inline constexpr float per_half_bit = 64.0F / 31;
/// Signed values are moved up by this, so that they have the range of unsigned ones.
inline constexpr float signed_zero = 32768;

/// With their fraction.
HWY_INLINE Lanes half_bits_of(Lanes linear) {
  const Lanes bits =
      hn::ConvertTo(FloatTag(), hn::BitCast(IntTag(), linear) - each_int((127 - 15) << 23));
  return hn::IfThenElse(linear < each(least_normal_half), linear * each(0x1p24F),
                        bits * each(0x1p-13F));
}

HWY_INLINE Lanes brightest_of(const Point<3>& point) {
  return hn::Max(point[0], hn::Max(point[1], point[2]));
}

/// Two things that a logarithm gets wrong are put right. A channel that is next to nothing beside
/// the others of its texel is lifted, and takes the sign of its block, so that it does not pull the
/// line across the whole range. And the brightest texels weigh more: they hold the block's light.
template <typename ToScale>
Texels take_texels(const BlockBatch& values, int first, bool is_signed, float peak_weight,
                   ToScale to_scale) {
  Texels texels;
  Point<3> highest = {each(0), each(0), each(0)};
  Point<3> sum = highest;
  for (int i = 0; i < block_texels; ++i) {
    for (int c = 0; c < 3; ++c) {
      const Lanes value = load_lanes(values[c][i], first);
      texels.points[i][c] = clamp_to(is_signed ? hn::Abs(value) : value, each(max_half));
      if (is_signed) sum[c] = sum[c] + hn::CopySign(texels.points[i][c], value);
      highest[c] = hn::Max(highest[c], texels.points[i][c]);
    }
  }
  const Lanes per_peak = each(peak_weight) / hn::Max(brightest_of(highest), each(tiny));
  for (int i = 0; i < block_texels; ++i) {
    const Lanes peak = brightest_of(texels.points[i]);
    texels.weights[i] = hn::MulAdd(peak, per_peak, each(0.25F));
    for (int c = 0; c < 3; ++c) {
      const Lanes floor = hn::Min(highest[c], peak * each(1.0F / 512));
      Lanes& point = texels.points[i][c];
      const LaneMask lifted = point <= floor;
      point = to_scale(hn::Max(point, floor));
      if (!is_signed) continue;
      const Lanes sign = hn::IfThenElse(lifted, sum[c], load_lanes(values[c][i], first));
      point = each(signed_zero) + hn::CopySign(point, sign);
    }
  }
  texels.centre();
  return texels;
}

/// Where dark texels pull on a line, its far end can rise stops above every texel, and would show
/// as a speck. So ends stay within this: an eighth of a stop beyond the region's largest values.
HWY_INLINE Line<3> bounds_of(const Texels& texels, bool is_signed) {
  const float margin = (is_signed ? 64.0F : 128.0F) * per_half_bit;
  Line<3> bounds;
  for (int c = 0; c < 3; ++c) {
    Lanes lowest = each(0);
    Lanes highest = each(0);
    for (int i = 0; i < block_texels; ++i) {
      const Lanes value = hn::IfThenElseZero(texels.weights[i] > each(0), texels.points[i][c]);
      lowest = hn::Min(lowest, value);
      highest = hn::Max(highest, value);
    }
    bounds.from[c] = is_signed ? lowest + texels.mean[c] - each(margin) : each(-FLT_MAX);
    bounds.to[c] = highest + texels.mean[c] + each(margin);
  }
  return bounds;
}

struct Region {
  Texels texels;    ///< Those of the other region weigh nothing.
  Point<3> anchor;  ///< Not centred.
};

/// One partition for each lane.
class Partition {
 public:
  explicit Partition(Lanes number) {
    std::array<std::int32_t, lane_count> masks{};
    std::array<float, lane_count> anchors{};
    const auto numbers = spill(to_ints(number));
    for (int lane = 0; lane < lane_count; ++lane) {
      masks[lane] = two_regions[numbers[lane]].second_region;
      anchors[lane] = static_cast<float>(two_regions[numbers[lane]].second_anchor);
    }
    mask_ = hn::LoadU(IntTag(), masks.data());
    anchor_ = hn::LoadU(FloatTag(), anchors.data());
  }

  [[nodiscard]] HWY_INLINE LaneMask in_second(int texel) const {
    return hn::RebindMask(FloatTag(), hn::TestBit(mask_, each_int(1 << texel)));
  }
  [[nodiscard]] HWY_INLINE LaneMask is_second_anchor(int texel) const {
    return anchor_ == each(static_cast<float>(texel));
  }

  [[nodiscard]] std::array<Region, 2> split(const Texels& whole) const {
    std::array<Region, 2> regions;
    Texels& first = regions[0].texels;
    Texels& second = regions[1].texels;
    Point<3> anchor = whole.points[0];
    Point<3> moment = {each(0), each(0), each(0)};
    Lanes total = each(0);
    for (int i = 0; i < block_texels; ++i) {
      const Lanes weight = hn::IfThenElseZero(in_second(i), whole.weights[i]);
      first.weights[i] = whole.weights[i] - weight;
      second.weights[i] = weight;
      total = total + weight;
      moment = moved(moment, weight, whole.points[i]);
      anchor = pick(is_second_anchor(i), whole.points[i], anchor);
    }
    first.total = whole.total - total;
    second.total = total;
    // The whole is centred, so the two moments cancel. No texel weighs nothing.
    centre(whole, scaled(moment, each(-1) / first.total), first);
    centre(whole, scaled(moment, each(1) / total), second);
    regions[0].anchor = moved(whole.mean, each(1), whole.points[0]);
    regions[1].anchor = moved(whole.mean, each(1), anchor);
    return regions;
  }

 private:
  /// As Cluster::centre, for a part whose mean lies at `offset` from that of the whole.
  static HWY_INLINE void centre(const Texels& whole, const Point<3> offset, Texels& part) {
    Lanes scatter = each(0);
    for (int i = 0; i < block_texels; ++i) {
      const Point<3> point = minus(whole.points[i], offset);
      part.points[i] = point;
      scatter = hn::MulAdd(part.weights[i], dot(point, point), scatter);
    }
    part.mean = moved(whole.mean, each(1), offset);
    part.scatter = scatter;
  }

  IntLanes mask_;
  Lanes anchor_;
};

}  // namespace pbrbake::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
