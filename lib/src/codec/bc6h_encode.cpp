// BC6H's search. line_fit-inl.h has the method.
//
// The format interpolates the bits of halves, which are close to a logarithm. So lines are fitted
// to those, and the error that falls is a relative one. One region is always tried, and then the
// few partitions whose two regions lie closest to lines. Each is quantised in every mode, with its
// differences clamped to what the mode holds, so that no candidate is ever invalid.

#include "codec/bc6h_block.h"
#include "codec/block_batch.h"
#include "codec/half.h"
#include "platform/dispatch.h"

#define HWY_TARGET_INCLUDE "codec/bc6h_encode.cpp"
#include <hwy/foreach_target.h>

#include "codec/bc6h_partition-inl.h"

HWY_BEFORE_NAMESPACE();
namespace pbrbake::HWY_NAMESPACE {
namespace {

constexpr float largest_value = 65535;
constexpr float per_half_bit = 64.0F / 31;

/// The endpoints of `bits` bits.
class Endpoints {
 public:
  explicit Endpoints(int bits)
      : step_(static_cast<float>(1 << (16 - bits))),
        offset_(bits == 16 ? 0 : step_ / 2),
        last_(static_cast<float>((1 << bits) - 1)) {}

  static HWY_INLINE Lanes largest() { return each(largest_value); }
  [[nodiscard]] HWY_INLINE Lanes below(Lanes value) const {
    return hn::Floor((value - each(offset_)) * each(1 / step_));
  }
  [[nodiscard]] HWY_INLINE Lanes nearest(Lanes value) const {
    return clamp_to(hn::Round((value - each(offset_)) * each(1 / step_)), each(last_));
  }
  [[nodiscard]] HWY_INLINE Lanes value(Lanes code) const {
    const Lanes inner =
        hn::IfThenElseZero(code > each(0), hn::MulAdd(code, each(step_), each(offset_)));
    return hn::IfThenElse(code < each(last_), inner, largest());
  }

 private:
  float step_;
  float offset_;
  float last_;
};

/// The value that decodes to the middle of the range that rounds to this half.
HWY_INLINE Lanes to_value(Lanes linear) {
  const Lanes bits =
      hn::ConvertTo(FloatTag(), hn::BitCast(IntTag(), linear) - each_int((127 - 15) << 23));
  const Lanes half = hn::IfThenElse(linear < each(least_normal_half), linear * each(0x1p24F),
                                    bits * each(0x1p-13F));
  return hn::MulAdd(half, each(per_half_bit), each((per_half_bit - 1) / 2));
}

/// Two things that a logarithm gets wrong are put right. A channel that is next to nothing beside
/// the others of its texel is lifted, so that it does not pull the line across the whole range. And
/// the brightest texels weigh more: they hold the block's light.
Texels take_texels(const BlockBatch& values, int first) {
  Texels texels;
  Point<3> highest = {each(0), each(0), each(0)};
  for (int i = 0; i < block_texels; ++i) {
    for (int c = 0; c < 3; ++c) {
      texels.points[i][c] = clamp_to(load_lanes(values[c][i], first), each(max_half));
      highest[c] = hn::Max(highest[c], texels.points[i][c]);
    }
  }
  const auto brightest = [](const Point<3>& p)
                             HWY_ATTR { return hn::Max(p[0], hn::Max(p[1], p[2])); };
  const Lanes per_peak = each(1) / hn::Max(brightest(highest), each(tiny));
  for (int i = 0; i < block_texels; ++i) {
    const Lanes peak = brightest(texels.points[i]);
    texels.weights[i] = hn::MulAdd(peak, per_peak, each(0.25F));
    for (int c = 0; c < 3; ++c) {
      const Lanes floor = hn::Min(highest[c], peak * each(1.0F / 512));
      texels.points[i][c] = to_value(hn::Max(texels.points[i][c], floor));
    }
  }
  texels.centre();
  return texels;
}

template <std::size_t regions>
struct Candidate {
  static constexpr float steps = regions == 1 ? 15 : 7;

  std::array<Line<3>, regions> lines;
  Lanes mode = each(0);
  Lanes partition = each(0);
  Lanes error = each(FLT_MAX);

  HWY_INLINE void offer(const Candidate& other) {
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

template <std::size_t regions>
void clamp_differences(const Bc6hMode& mode, std::array<Line<3>, regions>& lines) {
  if (mode.other_bits[0] == mode.bits) return;
  const Endpoints lattice(mode.bits);
  for (int c = 0; c < 3; ++c) {
    const auto reach = static_cast<float>(1 << (mode.other_bits[c] - 1));
    const Lanes origin = lattice.nearest(lines[0].from[c]);
    const Lanes low = lattice.value(origin - each(reach));
    const Lanes high = lattice.value(origin + each(reach - 1));
    for (Line<3>& line : lines) {
      line.from[c] = hn::Min(hn::Max(line.from[c], low), high);
      line.to[c] = hn::Min(hn::Max(line.to[c], low), high);
    }
  }
}

/// Where dark texels pull on a line, its far end can rise stops above every texel, and would show
/// as a speck. So ends stay below this: an eighth of a stop above the region's brightest.
HWY_INLINE Point<3> ceiling_of(const Texels& texels) {
  Point<3> highest = {each(0), each(0), each(0)};
  for (int i = 0; i < block_texels; ++i) {
    for (int c = 0; c < 3; ++c) {
      highest[c] =
          hn::Max(highest[c], hn::IfThenElseZero(texels.weights[i] > each(0), texels.points[i][c]));
    }
  }
  for (int c = 0; c < 3; ++c) highest[c] = highest[c] + texels.mean[c] + each(128 * per_half_bit);
  return highest;
}

/// Fits lines to the steps that `start` gives, and returns them in the mode that holds them best.
template <std::size_t count>
Candidate<count> quantise(const std::array<Region, count>& regions,
                          const std::array<Point<3>, count>& ceilings,
                          const Candidate<count>& start) {
  constexpr float steps = Candidate<count>::steps;
  std::array<StepSums<3>, count> sums;
  std::array<Line<3>, count> exact;
  for (std::size_t r = 0; r < count; ++r) {
    sums[r] = assign(regions[r].texels, orient(regions[r], start.lines[r], steps), steps);
    exact[r] = regions[r].texels.least_squares(sums[r], steps);
    for (int c = 0; c < 3; ++c) {
      exact[r].from[c] = hn::Min(exact[r].from[c], ceilings[r][c]);
      exact[r].to[c] = hn::Min(exact[r].to[c], ceilings[r][c]);
    }
  }
  Candidate<count> best = start;
  best.error = each(FLT_MAX);
  const int end = count == 1 ? bc6h_one_region_modes : static_cast<int>(bc6h_modes.size());
  std::array<Line<3>, count> rounded;
  for (int m = count == 1 ? 0 : bc6h_one_region_modes; m < end; ++m) {
    const Bc6hMode& mode = bc6h_modes[m];
    for (std::size_t r = 0; r < count && (m == 0 || mode.bits != bc6h_modes[m - 1].bits); ++r) {
      const PairRounding round(sums[r], regions[r].texels.total, steps);
      rounded[r] = exact[r];
      for (int c = 0; c < 3; ++c) round(Endpoints(mode.bits), rounded[r].from[c], rounded[r].to[c]);
    }
    Candidate<count> candidate{rounded, each(static_cast<float>(m)), start.partition, each(0)};
    clamp_differences(mode, candidate.lines);
    for (std::size_t r = 0; r < count; ++r) {
      candidate.error =
          candidate.error + regions[r].texels.error(candidate.lines[r], steps, sums[r]);
    }
    best.offer(candidate);
  }
  return best;
}

template <std::size_t count>
void search(const std::array<Region, count>& regions, Lanes partition, int rounds,
            Candidate<count>& best) {
  constexpr float steps = Candidate<count>::steps;
  Candidate<count> candidate{{}, each(0), partition};
  std::array<Point<3>, count> ceilings;
  for (std::size_t r = 0; r < count; ++r) {
    const Texels& texels = regions[r].texels;
    ceilings[r] = ceiling_of(texels);
    candidate.lines[r] = texels.least_squares(assign(texels, texels.span(), steps), steps);
  }
  for (int round = 0; round < rounds; ++round) {
    candidate = quantise(regions, ceilings, candidate);
    best.offer(candidate);
  }
}

/// The indices of a candidate, and their true error.
struct Indices {
  std::array<Lanes, block_texels> steps;
  Lanes error;
};

template <std::size_t count>
Indices choose_indices(const Texels& texels, const Candidate<count>& candidate) {
  constexpr float steps = Candidate<count>::steps;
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
void store_blocks(const Candidate<count>& candidate, const Indices& indices, LaneMask chosen,
                  std::uint64_t* low, std::uint64_t* high) {
  using Spilled = std::array<std::uint32_t, lane_count>;
  const Spilled modes = spill(to_ints(hn::IfThenElse(chosen, candidate.mode + each(1), each(0))));
  const Spilled partitions = spill(to_ints(candidate.partition));
  std::array<std::array<Spilled, 3>, 2 * count> ends;
  for (std::size_t end = 0; end < 2 * count; ++end) {
    const Line<3>& line = candidate.lines[end / 2];
    for (int c = 0; c < 3; ++c)
      ends[end][c] = spill(to_ints(end % 2 == 0 ? line.from[c] : line.to[c]));
  }
  std::array<Spilled, block_texels> steps;
  for (int i = 0; i < block_texels; ++i) steps[i] = spill(to_ints(indices.steps[i]));
  for (int lane = 0; lane < lane_count; ++lane) {
    if (modes[lane] == 0) continue;
    Bc6hBlock block{static_cast<int>(modes[lane] - 1), static_cast<int>(partitions[lane])};
    const int dropped = 16 - bc6h_modes[block.mode].bits;
    for (std::size_t end = 0; end < 2 * count; ++end) {
      for (int c = 0; c < 3; ++c)
        block.ends[end][c] = static_cast<int>(ends[end][c][lane] >> dropped);
    }
    for (int i = 0; i < block_texels; ++i)
      block.indices[i] = static_cast<std::uint8_t>(steps[i][lane]);
    const std::array<std::uint64_t, 2> words = pack_bc6h(block);
    low[lane] = words[0];
    high[lane] = words[1];
  }
}

void encode_bc6h(const BlockBatch& values, Quality quality, BatchWords& low, BatchWords& high) {
  const int partitions = std::array{1, 3, 12}[static_cast<int>(quality)];
  const int rounds = std::array{1, 2, 3}[static_cast<int>(quality)];
  for (int first = 0; first < batch_blocks; first += lane_count) {
    std::array<Region, 1> whole = {{{take_texels(values, first), {}}}};
    const Texels& texels = whole[0].texels;
    whole[0].anchor = moved(texels.mean, each(1), texels.points[0]);
    Candidate<1> one{};
    search(whole, each(0), rounds, one);

    Candidate<2> two{};
    PartitionRanking ranking(texels, Candidate<2>::steps);
    for (int tried = 0; tried < partitions; ++tried) {
      const Lanes partition = ranking.next();
      search(Partition(partition).split(texels), partition, rounds, two);
    }

    const Indices of_one = choose_indices(texels, one);
    const Indices of_two = choose_indices(texels, two);
    const LaneMask split = of_two.error < of_one.error;
    store_blocks(one, of_one, hn::Not(split), &low[first], &high[first]);
    store_blocks(two, of_two, split, &low[first], &high[first]);
  }
}

}  // namespace
}  // namespace pbrbake::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
PBRBAKE_DEFINE_CHOOSER(choose_bc6h, encode_bc6h)
#endif
