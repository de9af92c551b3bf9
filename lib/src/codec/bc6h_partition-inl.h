// Which of BC6H's 32 partitions are worth a search, for each lane on its own.
// Only bc6h_encode.cpp includes this file, once for each target, so it has no include guard.

#include <bit>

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
      masks[lane] = bc6h_partitions[numbers[lane]].second_region;
      anchors[lane] = static_cast<float>(bc6h_partitions[numbers[lane]].second_anchor);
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

/// Each partition with the texels of one of its regions, in an order in which few texels change
/// from one to the next.
inline constexpr auto partition_tour = [] {
  std::array<std::array<unsigned, 2>, bc6h_partitions.size()> tour{};
  std::array<bool, bc6h_partitions.size()> done{};
  unsigned held = 0;
  for (auto& stop : tour) {
    int fewest = block_texels + 1;
    for (unsigned p = 0; p < done.size(); ++p) {
      const auto second = static_cast<unsigned>(bc6h_partitions[p].second_region);
      for (const unsigned members : {second, second ^ 0xFFFF}) {
        if (done[p] || std::popcount(members ^ held) >= fewest) continue;
        fewest = std::popcount(members ^ held);
        stop = {p, members};
      }
    }
    done[stop[0]] = true;
    held = stop[1];
  }
  return tour;
}();

/// Ranks partitions by what a line in each region would leave: the scatter across it, and the share
/// of the scatter along it that falls between steps.
class PartitionRanking {
 public:
  PartitionRanking(const Texels& texels, float steps) {
    std::array<Moments, block_texels> each_texel;
    Moments all;
    all.fill(each(0));
    for (int i = 0; i < block_texels; ++i) {
      const auto [x, y, z] = texels.points[i];
      each_texel[i] = scaled(Moments{each(1), x, y, z, x * x, y * y, z * z, x * y, y * z, z * x},
                             texels.weights[i]);
      all = moved(all, each(1), each_texel[i]);
    }
    Moments part;
    part.fill(each(0));
    unsigned held = 0;
    for (const auto [partition, members] : partition_tour) {
      for (unsigned rest = held ^ members; rest != 0; rest &= rest - 1) {
        const int texel = std::countr_zero(rest);
        part = moved(part, each((members >> texel & 1) != 0 ? 1 : -1), each_texel[texel]);
      }
      held = members;
      errors_[partition] = left_by_line(part, steps) + left_by_line(minus(all, part), steps);
    }
  }

  /// The best that has not been given yet.
  Lanes next() {
    Lanes best = each(0);
    Lanes least = each(FLT_MAX);
    for (std::size_t p = 0; p < errors_.size(); ++p) {
      best = hn::IfThenElse(errors_[p] < least, each(static_cast<float>(p)), best);
      least = hn::Min(errors_[p], least);
    }
    for (std::size_t p = 0; p < errors_.size(); ++p) {
      errors_[p] = hn::IfThenElse(best == each(static_cast<float>(p)), each(FLT_MAX), errors_[p]);
    }
    return best;
  }

 private:
  /// The weighted sums of 1, x, y, z, xx, yy, zz, xy, yz and zx.
  using Moments = Point<10>;

  /// With eigenvalues a ≥ b ≥ c, the scatter across is b + c. If c is small, the trace and the sum
  /// of the principal minors give b as the root of a quadratic.
  static HWY_INLINE Lanes left_by_line(const Moments& m, float steps) {
    const Lanes inverse = each(1) / hn::Max(m[0], each(tiny));
    const Point<3> mean = scaled(Point<3>{m[1], m[2], m[3]}, inverse);
    const Lanes xx = hn::NegMulAdd(mean[0], m[1], m[4]);
    const Lanes yy = hn::NegMulAdd(mean[1], m[2], m[5]);
    const Lanes zz = hn::NegMulAdd(mean[2], m[3], m[6]);
    const Point<3> mixed = {hn::NegMulAdd(mean[0], m[2], m[7]), hn::NegMulAdd(mean[1], m[3], m[8]),
                            hn::NegMulAdd(mean[2], m[1], m[9])};
    const Lanes half_trace = (xx + yy + zz) * each(0.5F);
    const Lanes minors = dot(Point<3>{xx, yy, zz}, Point<3>{yy, zz, xx}) - dot(mixed, mixed);
    const Lanes root = hn::Sqrt(hn::Max(hn::MulSub(half_trace, half_trace, minors), each(0)));
    return hn::MulAdd(half_trace + root, each(0.5F / (steps * steps)), half_trace - root);
  }

  std::array<Lanes, bc6h_partitions.size()> errors_;
};

}  // namespace pbrbake::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
