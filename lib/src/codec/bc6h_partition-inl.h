// Splits a block into BC6H's two regions, for each lane on its own.
// Only bc6h_encode.cpp includes this file, once for each target, so it has no include guard.

#include "codec/bc6h_block.h"
#include "codec/line_fit-inl.h"

HWY_BEFORE_NAMESPACE();
namespace pbrbake::HWY_NAMESPACE {

using Texels = Cluster<3, true>;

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
