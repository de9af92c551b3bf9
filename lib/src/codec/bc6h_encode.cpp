// BC6H's search. line_fit-inl.h has the method.
//
// The format interpolates the bits of halves, which are close to a logarithm. So lines are fitted
// to those, and the error that falls is a relative one. One region is always tried, and then the
// few partitions whose two regions lie closest to lines. Each is quantised in the modes that look
// best for it, with its differences clamped to what the mode holds, so that no candidate is ever
// invalid.

#include "codec/bc6h_block.h"
#include "codec/block_batch.h"
#include "codec/half.h"
#include "platform/dispatch.h"

#define HWY_TARGET_INCLUDE "codec/bc6h_encode.cpp"
#include <hwy/foreach_target.h>

#include "codec/bc6h_mode-inl.h"
#include "codec/hdr_regions-inl.h"
#include "codec/ranking-inl.h"

HWY_BEFORE_NAMESPACE();
namespace pbrbake::HWY_NAMESPACE {
namespace {

/// The value that decodes to the middle of the range that rounds to this half.
HWY_INLINE Lanes to_value(Lanes linear, float per_bit) {
  return hn::MulAdd(half_bits_of(linear), each(per_bit), each((per_bit - 1) / 2));
}

template <std::size_t regions>
struct Bc6hCandidate {
  static constexpr float steps = regions == 1 ? 15 : 7;

  std::array<Line<3>, regions> lines;
  Lanes mode = each(0);
  Lanes partition = each(0);
  Lanes error = each(FLT_MAX);

  HWY_INLINE void offer(const Bc6hCandidate& other) {
    const LaneMask better = other.error < error;
    for (std::size_t r = 0; r < regions; ++r) lines[r] = pick(better, other.lines[r], lines[r]);
    mode = hn::IfThenElse(better, other.mode, mode);
    partition = hn::IfThenElse(better, other.partition, partition);
    error = hn::IfThenElse(better, other.error, error);
  }
};

/// Steps lie at whole 64ths of the line.
HWY_NOINLINE StepSums<3> assign(const Texels& texels, const Line<3>& line, float steps) {
  return texels.assign(line, steps, [steps](Lanes k) HWY_ATTR {
    return hn::Round(k * each(64 / steps)) * each(steps / 64);
  });
}

/// An anchor's index has no top bit, so it must lie in the first half of its line.
HWY_INLINE Line<3> orient(const Region& region, const Line<3>& line, float steps) {
  const Lanes k =
      region.texels.projection(line, each(steps))(minus(region.anchor, region.texels.mean));
  return reversed_where(k > each(steps / 2), line);
}

/// Fits lines to the steps that `start` gives, and returns them in the best of a few modes.
template <std::size_t count>
Bc6hCandidate<count> quantise(const std::array<Region, count>& regions,
                              const std::array<Line<3>, count>& bounds,
                              const Bc6hCandidate<count>& start, int modes, bool is_signed) {
  constexpr float steps = Bc6hCandidate<count>::steps;
  std::array<StepSums<3>, count> sums;
  std::array<Line<3>, count> exact;
  for (std::size_t r = 0; r < count; ++r) {
    sums[r] = assign(regions[r].texels, orient(regions[r], start.lines[r], steps), steps);
    exact[r] = regions[r].texels.least_squares(sums[r], steps);
    for (int c = 0; c < 3; ++c) {
      exact[r].from[c] = hn::Clamp(exact[r].from[c], bounds[r].from[c], bounds[r].to[c]);
      exact[r].to[c] = hn::Clamp(exact[r].to[c], bounds[r].from[c], bounds[r].to[c]);
    }
  }
  Bc6hCandidate<count> best = start;
  best.error = each(FLT_MAX);
  ModeRanking<count> ranking(exact);
  for (int tried = 0; tried < std::min(modes, ranking.count); ++tried) {
    const auto [mode, endpoints] = ranking.next(is_signed);
    Bc6hCandidate<count> candidate{exact, mode, start.partition, each(0)};
    for (std::size_t r = 0; r < count; ++r) {
      const PairRounding round(sums[r], regions[r].texels.total, steps);
      for (int c = 0; c < 3; ++c)
        round(endpoints, candidate.lines[r].from[c], candidate.lines[r].to[c]);
    }
    endpoints.clamp_differences(candidate.lines);
    for (std::size_t r = 0; r < count; ++r) {
      candidate.error =
          candidate.error + regions[r].texels.error(candidate.lines[r], steps, sums[r]);
    }
    best.offer(candidate);
  }
  return best;
}

/// How hard one choice of regions is searched.
struct Bc6hEffort {
  int rounds;
  int modes;
};

/// Lines through the regions, in no mode yet.
template <std::size_t count>
Bc6hCandidate<count> first_fit(const std::array<Region, count>& regions, Lanes partition) {
  constexpr float steps = Bc6hCandidate<count>::steps;
  Bc6hCandidate<count> candidate{{}, each(0), partition};
  for (std::size_t r = 0; r < count; ++r) {
    const Texels& texels = regions[r].texels;
    candidate.lines[r] = texels.least_squares(assign(texels, texels.span(), steps), steps);
  }
  return candidate;
}

template <std::size_t count>
void search(const std::array<Region, count>& regions, Bc6hCandidate<count> candidate,
            Bc6hEffort effort, bool is_signed, Bc6hCandidate<count>& best) {
  std::array<Line<3>, count> bounds;
  for (std::size_t r = 0; r < count; ++r) bounds[r] = bounds_of(regions[r].texels, is_signed);
  for (int round = 0; round < effort.rounds; ++round) {
    candidate = quantise(regions, bounds, candidate, effort.modes, is_signed);
    best.offer(candidate);
  }
}

/// The indices of a candidate, and their true error.
struct Indices {
  std::array<Lanes, block_texels> steps;
  Lanes error;
};

template <std::size_t count>
Indices choose_indices(const Texels& texels, const Bc6hCandidate<count>& candidate) {
  constexpr float steps = Bc6hCandidate<count>::steps;
  const Partition partition(candidate.partition);
  const std::array nearest = {texels.projection(candidate.lines.front(), each(steps)),
                              texels.projection(candidate.lines.back(), each(steps))};
  Indices indices;
  indices.error = each(0);
  for (int i = 0; i < block_texels; ++i) {
    const LaneMask second = partition.in_second(i);
    Lanes k = hn::IfThenElse(second, nearest[1](texels.points[i]), nearest[0](texels.points[i]));
    const Lanes anchored = hn::Min(k, each((steps - 1) / 2));
    if (count == 2) k = hn::IfThenElse(partition.is_second_anchor(i), anchored, k);
    indices.steps[i] = i == 0 ? anchored : k;
    const Line<3> line = pick(second, candidate.lines.back(), candidate.lines.front());
    const Lanes along = hn::Round(indices.steps[i] * each(64 / steps)) * each(1.0F / 64);
    const Point<3> miss = minus(
        moved(minus(line.from, texels.mean), along, minus(line.to, line.from)), texels.points[i]);
    indices.error = hn::MulAdd(texels.weights[i], dot(miss, miss), indices.error);
  }
  return indices;
}

/// Packs the lanes that are `chosen`.
template <std::size_t count>
void store_blocks(const Bc6hCandidate<count>& candidate, const Indices& indices, LaneMask chosen,
                  bool is_signed, std::uint64_t* low, std::uint64_t* high) {
  using Spilled = std::array<std::uint32_t, lane_count>;
  const Spilled modes = spill(to_ints(hn::IfThenElse(chosen, candidate.mode + each(1), each(0))));
  const Spilled partitions = spill(to_ints(candidate.partition));
  std::array<std::array<Spilled, 3>, 2 * count> ends;
  for (std::size_t end = 0; end < 2 * count; ++end) {
    const Line<3>& line = candidate.lines[end / 2];
    for (int c = 0; c < 3; ++c)
      ends[end][c] = spill(to_ints(end % 2 == 0 ? line.from[c] : line.to[c]));
  }
  constexpr int index_bits = count == 1 ? 4 : 3;
  std::array<Spilled, 2> halves;
  for (int half = 0; half < 2; ++half) {
    IntLanes eight = each_int(0);
    for (int i = 7; i >= 0; --i)
      eight = hn::ShiftLeft<index_bits>(eight) | to_ints(indices.steps[8 * half + i]);
    halves[half] = spill(eight);
  }
  for (int lane = 0; lane < lane_count; ++lane) {
    if (modes[lane] == 0) continue;
    Bc6hBlock block{static_cast<int>(modes[lane] - 1), static_cast<int>(partitions[lane])};
    const int dropped = 16 - bc6h_modes[block.mode].bits;
    for (std::size_t end = 0; end < 2 * count; ++end) {
      for (int c = 0; c < 3; ++c) {
        const int value = static_cast<int>(ends[end][c][lane]) - (is_signed ? 0x8000 : 0);
        block.ends[end][c] = value < 0 ? -(-value >> dropped) : value >> dropped;
      }
    }
    block.indices = std::uint64_t{halves[1][lane]} << 8 * index_bits | halves[0][lane];
    const std::array<std::uint64_t, 2> words = pack_bc6h(block);
    low[lane] = words[0];
    high[lane] = words[1];
  }
}

struct Bc6hPlan {
  Bc6hEffort one_region;
  int partitions;
  Bc6hEffort each_partition;
  /// For the best of them.
  Bc6hEffort polish;
};

/// In the order of Quality.
constexpr auto bc6h_plans = std::to_array<Bc6hPlan>(
    {{{1, 1}, 1, {1, 2}, {0, 0}}, {{2, 1}, 3, {1, 1}, {1, 1}}, {{3, 4}, 12, {3, 3}, {1, 10}}});

void encode_bc6h(const BlockBatch& values, HdrSearch effort, bool is_signed, BatchWords& low,
                 BatchWords& high) {
  const Bc6hPlan& plan = bc6h_plans[static_cast<int>(effort.quality)];
  const auto to_scale = [is_signed](Lanes linear) HWY_ATTR {
    return to_value(linear, is_signed ? per_half_bit / 2 : per_half_bit);
  };
  for (int first = 0; first < batch_blocks; first += lane_count) {
    std::array<Region, 1> whole = {
        {{take_texels(values, first, is_signed, effort.peak_weight, to_scale), {}}}};
    const Texels& texels = whole[0].texels;
    whole[0].anchor = moved(texels.mean, each(1), texels.points[0]);
    Bc6hCandidate<1> one{};
    search(whole, first_fit(whole, each(0)), plan.one_region, is_signed, one);

    Bc6hCandidate<2> two{};
    Ranking ranking(scatter_by_partition<2, bc6h_partition_count>(texels), 0.5F / (7 * 7));
    for (int tried = 0; tried < plan.partitions; ++tried) {
      const Lanes partition = ranking.next();
      const std::array<Region, 2> regions = Partition(partition).split(texels);
      search(regions, first_fit(regions, partition), plan.each_partition, is_signed, two);
    }
    if (plan.polish.rounds > 0)
      search(Partition(two.partition).split(texels), two, plan.polish, is_signed, two);

    const Indices of_one = choose_indices(texels, one);
    const Indices of_two = choose_indices(texels, two);
    const LaneMask split = of_two.error < of_one.error;
    store_blocks(one, of_one, hn::Not(split), is_signed, &low[first], &high[first]);
    store_blocks(two, of_two, split, is_signed, &low[first], &high[first]);
  }
}

}  // namespace
}  // namespace pbrbake::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
PBRBAKE_DEFINE_CHOOSER(choose_bc6h, encode_bc6h)
#endif
