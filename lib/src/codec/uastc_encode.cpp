// UASTC HDR's search. line_fit-inl.h has the method, and bc6h_encode.cpp the reasons.
//
// Rounding a line's ends is slow here, as each field has its own range. So forms and partitions are
// compared by an estimate of what rounding will cost. Only the best block of one region and the
// best of two are really rounded.

#include "codec/block_batch.h"
#include "codec/uastc_block.h"
#include "platform/dispatch.h"

#define HWY_TARGET_INCLUDE "codec/uastc_encode.cpp"
#include <hwy/foreach_target.h>

#include "codec/hdr_regions-inl.h"
#include "codec/ranking-inl.h"

HWY_BEFORE_NAMESPACE();
namespace pbrbake::HWY_NAMESPACE {
namespace {

/// Texels have 16 bits, and ends 12.
constexpr float end_unit = 16;
/// The rounding of three channels reaches a texel as that of so many. Its step undoes the rest.
constexpr float rounding_share = 1.4F;

/// The format's other forms would lower the error of real skies by less than 1 %.
constexpr auto uastc_forms = std::to_array<UastcForm>(
    {{1, false, 16}, {1, false, 4}, {2, true, 8}, {2, false, 4}, {2, false, 3}});

/// What its error is multiplied by. Bits that stay 0 pack well.
float price_of(const UastcForm& form) {
  return 1 + 0.008F * static_cast<float>(
                          form.header_bits() + IntegerRange{form.levels}.bits_of(16) +
                          form.end_range().bits_of(form.regions * form.numbers_per_line()) - 64);
}

/// The middle of the logarithms that decode to the half that is nearest to this.
HWY_INLINE Lanes to_logarithm(Lanes linear) {
  const Lanes half = half_bits_of(hn::Min(linear, each(max_uastc))) + each(0.5F);
  const Lanes exponent = hn::Floor(half * each(1.0F / 1024));
  const Lanes bent = hn::NegMulAdd(exponent, each(1024), half) * each(8);
  const Lanes fraction = hn::Min(bent * each(1.0F / 3), hn::Min((bent + each(512)) * each(0.25F),
                                                                (bent + each(2048)) * each(0.2F)));
  return hn::MulAdd(exponent, each(2048), fraction) - each(0.5F);
}

/// Where a step lies, in 64ths of its line.
HWY_INLINE Lanes weight_of(Lanes step, Lanes steps) {
  const Lanes from_end =
      hn::Floor(hn::MulAdd(hn::Min(step, steps - step), each(64) / steps, each(0.01F)));
  return hn::IfThenElse(step + step > steps, each(64) - from_end, from_end);
}

HWY_INLINE Lanes mean_of(const Point<3>& point) {
  return (point[0] + point[1] + point[2]) * each(1.0F / 3);
}

/// The grey line through the texels' mean, between these distances from it.
HWY_INLINE Line<3> grey_line(const Texels& texels, Lanes from, Lanes to) {
  const Point<3> grey = {each(1), each(1), each(1)};
  return {moved(texels.mean, from, grey), moved(texels.mean, to, grey)};
}

Line<3> grey_span(const Texels& texels) {
  Lanes low = each(0);
  Lanes high = each(0);
  for (int i = 0; i < block_texels; ++i) {
    const Lanes along = hn::IfThenElseZero(texels.weights[i] > each(0), mean_of(texels.points[i]));
    low = hn::Min(low, along);
    high = hn::Max(high, along);
  }
  return grey_line(texels, low, high);
}

/// A line from its dark end, and the mode that is to round it.
struct FittedLine {
  Line<3> line;
  Lanes mode = each(0);
  Lanes error = each(FLT_MAX);
};

/// The error is that of each texel of weight 1.
FittedLine in_best_mode(const Line<3>& line, const UastcForm& form) {
  FittedLine best{reversed_where(brightest_of(line.from) > brightest_of(line.to), line)};
  const auto& [dark, bright] = best.line;
  const Lanes peak = brightest_of(bright);
  const Lanes colour = peak - hn::Min(bright[0], hn::Min(bright[1], bright[2]));
  const Point<3> drops = minus(bright, dark);
  const Lanes drop = hn::IfThenElse(bright[0] == peak, drops[0],
                                    hn::IfThenElse(bright[1] == peak, drops[1], drops[2]));
  Lanes twist = each(0);
  for (const Lanes other : drops) twist = hn::Max(twist, hn::Abs(other - drop));
  const auto excess = [](Lanes value, int most) HWY_ATTR {
    const Lanes over = hn::Max(value - each(end_unit * static_cast<float>(most)), each(0));
    return over * over;
  };
  const std::span modes = form.grey ? std::span<const EndMode>(grey_end_modes) : free_end_modes;
  const float spacing = end_unit * 256 / static_cast<float>(form.end_range().levels);
  for (std::size_t number = 0; number < modes.size(); ++number) {
    const EndMode& mode = modes[number];
    const float step = spacing * static_cast<float>(1 << mode.shift);
    Lanes error =
        each(step * step * rounding_share / 12 * (mode.direct && !form.grey ? 2.0F : 1.0F));
    if (form.grey || !mode.direct) error = error + excess(drop, mode.largest(form.grey ? 3 : 1));
    if (!mode.direct) error = error + excess(colour, mode.largest(2));
    if (!mode.direct && !form.grey)
      error = hn::MulAdd(excess(twist, mode.largest(4) / 2), each(1.0F / 3), error);
    best.mode = hn::IfThenElse(error < best.error, each(static_cast<float>(number)), best.mode);
    best.error = hn::Min(error, best.error);
  }
  return best;
}

/// What the forms of one region start from.
struct RegionStart {
  explicit RegionStart(const Texels& of)
      : texels(of), free(of.span()), grey(grey_span(of)), bounds(bounds_of(of, false)) {}

  const Texels& texels;
  Line<3> free;
  Line<3> grey;
  Line<3> bounds;
};

FittedLine fit_line(const RegionStart& start, const UastcForm& form, int rounds) {
  const Texels& texels = start.texels;
  const auto steps = static_cast<float>(form.levels - 1);
  Line<3> line = form.grey ? start.grey : start.free;
  StepSums<3> sums;
  for (int round = 0; round < rounds; ++round) {
    sums = texels.assign(line, steps, [steps](Lanes k) HWY_ATTR {
      return weight_of(k, each(steps)) * each(steps / 64);
    });
    line = texels.least_squares(sums, steps);
    if (form.grey) {
      line = grey_line(texels, mean_of(minus(line.from, texels.mean)),
                       mean_of(minus(line.to, texels.mean)));
    }
  }
  for (int c = 0; c < 3; ++c) {
    const Lanes most = hn::Min(start.bounds.to[c], each(end_unit * largest_uastc_end));
    line.from[c] = hn::Min(line.from[c], most);
    line.to[c] = hn::Min(line.to[c], most);
  }
  FittedLine fitted = in_best_mode(line, form);
  fitted.error = hn::MulAdd(fitted.error, texels.total, texels.error(line, steps, sums));
  return fitted;
}

struct UastcCandidate {
  std::array<FittedLine, 2> lines{};
  Lanes form = each(0);
  Lanes partition = each(0);
  Lanes cost = each(FLT_MAX);
};

/// Tries each form that has as many regions.
void offer_forms(std::span<const RegionStart> regions, Lanes partition, int rounds,
                 UastcCandidate& best) {
  for (std::size_t number = 0; number < uastc_forms.size(); ++number) {
    const UastcForm& form = uastc_forms[number];
    if (form.regions != std::ssize(regions)) continue;
    std::array<FittedLine, 2> lines{};
    Lanes cost = each(0);
    for (std::size_t r = 0; r < regions.size(); ++r) {
      lines[r] = fit_line(regions[r], form, rounds);
      cost = hn::MulAdd(lines[r].error, each(price_of(form)), cost);
    }
    const LaneMask better = cost < best.cost;
    for (std::size_t r = 0; r < regions.size(); ++r) {
      best.lines[r].line = pick(better, lines[r].line, best.lines[r].line);
      best.lines[r].mode = hn::IfThenElse(better, lines[r].mode, best.lines[r].mode);
    }
    best.form = hn::IfThenElse(better, each(static_cast<float>(number)), best.form);
    best.partition = hn::IfThenElse(better, partition, best.partition);
    best.cost = hn::IfThenElse(better, cost, best.cost);
  }
}

using LaneValues = std::array<float, lane_count>;

HWY_INLINE LaneValues values_of(Lanes lanes) {
  LaneValues values{};
  hn::StoreU(lanes, FloatTag(), values.data());
  return values;
}

HWY_INLINE Lanes lanes_of(const LaneValues& values) {
  return hn::LoadU(FloatTag(), values.data());
}

/// A candidate with its ends rounded and its steps chosen.
class RoundedBlocks {
 public:
  /// A lane that is not `wanted` gets an endless cost.
  RoundedBlocks(const Texels& texels, const UastcCandidate& candidate, int regions,
                const LaneValues& wanted) {
    const LaneValues forms = values_of(candidate.form);
    const LaneValues partitions = values_of(candidate.partition);
    LaneValues steps{};
    LaneValues prices{};
    for (int lane = 0; lane < lane_count; ++lane) {
      const UastcForm& form = blocks_[lane].form = uastc_forms[static_cast<int>(forms[lane])];
      blocks_[lane].partition = static_cast<int>(partitions[lane]);
      steps[lane] = static_cast<float>(form.levels - 1);
      prices[lane] = price_of(form);
    }
    const Line<3> first = round_lines(candidate.lines[0], 0, wanted);
    const Line<3> second = regions == 1 ? first : round_lines(candidate.lines[1], 1, wanted);
    const Lanes last = lanes_of(steps);
    const Partition partition(candidate.partition);
    const std::array nearest = {texels.projection(first, last), texels.projection(second, last)};
    Lanes error = each(0);
    for (int i = 0; i < block_texels; ++i) {
      const LaneMask other = partition.in_second(i);
      const Lanes k =
          hn::IfThenElse(other, nearest[1](texels.points[i]), nearest[0](texels.points[i]));
      steps_[i] = spill(to_ints(k));
      const Line<3> line = pick(other, second, first);
      const Point<3> miss =
          minus(moved(minus(line.from, texels.mean), weight_of(k, last) * each(1.0F / 64),
                      minus(line.to, line.from)),
                texels.points[i]);
      error = hn::MulAdd(texels.weights[i], dot(miss, miss), error);
    }
    costs_ = values_of(
        hn::IfThenElse(lanes_of(wanted) > each(0), error * lanes_of(prices), each(FLT_MAX)));
  }

  [[nodiscard]] const LaneValues& costs() const { return costs_; }

  [[nodiscard]] std::array<std::uint64_t, 2> packed(int lane) const {
    UastcBlock block = blocks_[lane];
    for (int i = 0; i < block_texels; ++i)
      block.steps[i] = static_cast<std::uint8_t>(steps_[i][lane]);
    return pack_uastc(block);
  }

 private:
  Line<3> round_lines(const FittedLine& fitted, int region, const LaneValues& wanted) {
    std::array<LaneValues, 3> dark{};
    std::array<LaneValues, 3> bright{};
    for (int c = 0; c < 3; ++c) {
      dark[c] = values_of(fitted.line.from[c] * each(1 / end_unit));
      bright[c] = values_of(fitted.line.to[c] * each(1 / end_unit));
    }
    const LaneValues modes = values_of(fitted.mode);
    for (int lane = 0; lane < lane_count; ++lane) {
      if (!(wanted[lane] > 0)) continue;
      UastcBlock& block = blocks_[lane];
      const UastcEnds ends =
          pack_ends(block.form.end_range(), static_cast<int>(modes[lane]),
                    {Float4{dark[0][lane], dark[1][lane], dark[2][lane]},
                     Float4{bright[0][lane], bright[1][lane], bright[2][lane]}},
                    std::span(block.ends[region]).first(block.form.numbers_per_line()));
      for (int c = 0; c < 3; ++c) {
        dark[c][lane] = static_cast<float>(ends[0][c]);
        bright[c][lane] = static_cast<float>(ends[1][c]);
      }
    }
    Line<3> line;
    for (int c = 0; c < 3; ++c) {
      line.from[c] = lanes_of(dark[c]) * each(end_unit);
      line.to[c] = lanes_of(bright[c]) * each(end_unit);
    }
    return line;
  }

  std::array<UastcBlock, lane_count> blocks_{};
  std::array<std::array<std::uint32_t, lane_count>, block_texels> steps_{};
  LaneValues costs_{};
};

struct UastcPlan {
  int partitions;
  int rounds;
};

/// In the order of Quality.
constexpr auto uastc_plans = std::to_array<UastcPlan>({{1, 1}, {4, 2}, {12, 3}});

UastcCandidate best_of_two_regions(const Texels& texels, const UastcPlan& plan) {
  std::array scatters = scatter_by_partition<2, bc6h_partition_count>(texels);
  for (std::size_t i = 0; i < scatters.size(); ++i) {
    if (uastc_partitions[i].seed == 0) scatters[i] = {each(0), each(1e30F)};
  }
  Ranking ranking(scatters, 0.5F / (5 * 5));
  UastcCandidate best{};
  for (int tried = 0; tried < plan.partitions; ++tried) {
    const Lanes partition = ranking.next();
    const std::array<Region, 2> regions = Partition(partition).split(texels);
    offer_forms(std::array{RegionStart(regions[0].texels), RegionStart(regions[1].texels)},
                partition, plan.rounds, best);
  }
  return best;
}

void encode_uastc(const BlockBatch& values, HdrSearch effort, BatchWords& low, BatchWords& high) {
  // A line is not tried if its estimate is this many times the cost of another choice.
  constexpr float hopeless = 1.5F;
  // The ends of two regions are too coarse to hold the light of a sun.
  const float chance = effort.peak_weight > 8 ? 0 : hopeless;
  const UastcPlan& plan = uastc_plans[static_cast<int>(effort.quality)];
  for (int first = 0; first < batch_blocks; first += lane_count) {
    const Texels texels = take_texels(values, first, false, effort.peak_weight,
                                      [](Lanes linear) HWY_ATTR { return to_logarithm(linear); });
    UastcCandidate whole{};
    offer_forms(std::array{RegionStart(texels)}, each(0), plan.rounds, whole);
    const UastcCandidate split = best_of_two_regions(texels, plan);
    const RoundedBlocks one(texels, whole, 1, values_of(texels.scatter));
    const RoundedBlocks two(
        texels, split, 2,
        values_of(hn::Min(lanes_of(one.costs()), texels.scatter) * each(chance) - split.cost));

    const LaneValues flat = values_of(texels.scatter);
    std::array<LaneValues, 3> mean{};
    for (int c = 0; c < 3; ++c) mean[c] = values_of(hn::Round(texels.mean[c]));
    for (int lane = 0; lane < lane_count; ++lane) {
      const RoundedBlocks& best = two.costs()[lane] < one.costs()[lane] ? two : one;
      const Float4 colour = {mean[0][lane], mean[1][lane], mean[2][lane]};
      const std::array<std::uint64_t, 2> words =
          best.costs()[lane] < flat[lane] ? best.packed(lane)
                                          : pack_flat_uastc(__builtin_convertvector(colour, Int4));
      low[first + lane] = words[0];
      high[first + lane] = words[1];
    }
  }
}

}  // namespace
}  // namespace pbrbake::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
PBRBAKE_DEFINE_CHOOSER(choose_uastc, encode_uastc)
#endif
