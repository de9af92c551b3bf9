#include "codec/rdo_search.h"

#include "platform/dispatch.h"

#define HWY_TARGET_INCLUDE "codec/rdo_search.cpp"
#include <hwy/foreach_target.h>

#include "codec/line_fit-inl.h"

HWY_BEFORE_NAMESPACE();
namespace pbrbake::HWY_NAMESPACE {
namespace {

/// Each doubling of a match's distance costs a bit. The bits of a float are near its logarithm.
HWY_INLINE Lanes cost_of_distance(Lanes last_use, const RdoQuery& query) {
  const Lanes bits = hn::ConvertTo(
      FloatTag(), hn::BitCast(IntTag(), each(query.number) - last_use) - each_int(127 << 23));
  return hn::IfThenElse(last_use < each(0), each(FLT_MAX), bits * each(query.bit_cost * 0x1p-23F));
}

/// `cost_of` is also given the least cost so far, and may return any that is no less.
template <typename Group, typename Cost>
HWY_INLINE RdoMatches best_in(std::span<const Group> groups, float bound, Cost cost_of) {
  RdoMatches matches{};
  for (int first = 0; first < batch_blocks; first += lane_count) {
    Lanes least = each(bound);
    Lanes where = each(0);
    for (std::size_t i = 0; i < groups.size(); ++i) {
      const Lanes cost = cost_of(groups[i], first, least);
      where = hn::IfThenElse(cost < least, each(static_cast<float>(i)), where);
      least = hn::Min(cost, least);
    }
    hn::Store(hn::IfThenElse(least < each(bound), least, each(HUGE_VALF)), FloatTag(),
              &matches.cost[first]);
    hn::Store(where, FloatTag(), &matches.group[first]);
  }
  return matches;
}

RdoMatches find_lines(std::span<const LineGroup> groups, const RdoQuery& query) {
  return best_in(groups, query.bound, [&](const LineGroup& group, int first, Lanes least) HWY_ATTR {
    Point<4> gradient;
    Point<4> offset;
    for (int c = 0; c < 4; ++c) {
      gradient[c] = load_lanes(group.gradient[c], first);
      offset[c] = each(query.mean[c]) - load_lanes(group.from[c], first);
    }
    const Lanes middle = dot(offset, gradient);
    const Lanes squared_step = load_lanes(group.squared_step, first);
    // How far the mean is from the line rules most lines out.
    const Lanes aside = hn::NegMulAdd(middle * middle, squared_step, dot(offset, offset));
    const Lanes at_least = hn::MulAdd(aside, each(block_texels),
                                      cost_of_distance(load_lanes(group.last_use, first), query));
    if (hn::AllFalse(FloatTag(), at_least < least)) return at_least;
    const Lanes steps = load_lanes(group.steps, first);
    Lanes missed = each(0);
    Lanes spread = each(0);
    for (int i = 0; i < block_texels; ++i) {
      const Float4 point = query.points[i];
      const Lanes along =
          dot(gradient, {each(point[0]), each(point[1]), each(point[2]), each(point[3])});
      const Lanes place = middle + along;
      const Lanes last = i == 0 ? hn::Min(steps, each(query.first_most)) : steps;
      const Lanes miss = place - hn::Round(hn::Min(hn::Max(place, each(0)), last));
      missed = hn::MulAdd(miss, miss, missed);
      spread = hn::MulAdd(along, along, spread);
    }
    return at_least +
           hn::Max(hn::MulAdd(missed - spread, squared_step, each(query.scatter)), each(0));
  });
}

RdoMatches find_patterns(std::span<const PatternGroup> groups, const RdoQuery& query) {
  return best_in(groups, query.bound, [&](const PatternGroup& group, int first, Lanes) HWY_ATTR {
    std::array<Lanes, 2> halves = {each(0), each(0)};
    for (int i = 0; i < block_texels; ++i) {
      halves[i % 2] =
          hn::MulAdd(load_lanes(group.shape[i], first), each(query.along[i]), halves[i % 2]);
    }
    Lanes shared = halves[0] + halves[1];
    if (!query.either_way) shared = hn::Max(shared, each(0));
    return hn::NegMulAdd(shared, shared, each(query.scatter)) +
           cost_of_distance(load_lanes(group.last_use, first), query);
  });
}

}  // namespace
}  // namespace pbrbake::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
PBRBAKE_DEFINE_CHOOSER(choose_find_lines, find_lines)
PBRBAKE_DEFINE_CHOOSER(choose_find_patterns, find_patterns)
#endif
