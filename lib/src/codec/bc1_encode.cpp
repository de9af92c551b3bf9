// BC1's search. line_fit-inl.h has the method.

#include <span>

#include "codec/block_batch.h"
#include "platform/dispatch.h"

#define HWY_TARGET_INCLUDE "codec/bc1_encode.cpp"
#include <hwy/foreach_target.h>

#include "codec/bc1_palette-inl.h"

HWY_BEFORE_NAMESPACE();
namespace pbrbake::HWY_NAMESPACE {
namespace {

constexpr float four_colour_steps = 3;
constexpr float three_colour_steps = 2;

/// The starts for blocks of four colours or of three.
struct Starts {
  std::span<const Inset> from_span;
  std::span<const Inset> from_best;
};

struct Bc1Plan {
  Starts four;
  Starts three;
  /// Judges lines by the whole codes that decoders give, rather than by exact thirds.
  bool whole_codes = false;
};

// Each start in these lists is the one that gained most, on photographs, after those before it.
constexpr auto four_colour_starts = std::to_array<Inset>({{.1F, .1F},
                                                          {.1F, 0},
                                                          {.05F, .2F},
                                                          {.1F, -.25F},
                                                          {-.45F, .05F},
                                                          {0, .05F},
                                                          {.2F, 0},
                                                          {.2F, -.7F},
                                                          {-.7F, -.7F},
                                                          {-.1F, .1F}});
constexpr auto three_colour_starts = std::to_array<Inset>({{.1F, .1F}, {-.7F, .2F}});
constexpr auto restarts =
    std::to_array<Inset>({{-.1F, .05F}, {.05F, -.1F}, {-.45F, 0}, {0, .05F}, {.05F, 0}});

constexpr auto start_grid = [] {
  constexpr std::array amounts = {-.6F, -.35F, -.15F, 0.F, .1F, .2F};
  std::array<Inset, amounts.size() * amounts.size()> grid{};
  for (std::size_t i = 0; i < grid.size(); ++i) {
    grid[i] = {amounts[i / amounts.size()], amounts[i % amounts.size()]};
  }
  return grid;
}();

Bc1Plan plan_for(const Bc1Search& search) {
  if (search.quality == Quality::best) return {{start_grid, restarts}, {start_grid, {}}, true};
  if (search.quality == Quality::standard) {
    return {{four_colour_starts, restarts}, {three_colour_starts, {}}};
  }
  // A block with a hole must have three colours.
  return {{std::span(four_colour_starts).first(1), std::span(restarts).first(2)},
          {std::span(three_colour_starts).first(search.weights == nullptr ? 0 : 1), {}}};
}

/// With u = scales·error, the cost is |u|² + tint·|u − mean of u|².
struct TintMetric {
  Point<3> scales;
  Point<3> inverse_scales;
  float tint;

  HWY_INLINE Point<3> operator()(Point<3> error) const {
    const Lanes shared = dot(scales, error) * each(tint / 3);
    for (int c = 0; c < 3; ++c) {
      error[c] = scales[c] * hn::MulSub(each(1 + tint), scales[c] * error[c], shared);
    }
    return error;
  }
};

using WeightedCluster = Cluster<3, true, TintMetric>;

HWY_INLINE Line<3> quantise(Line<3> line, const PairRounding& round, EvenMetric /*metric*/) {
  round(Widened<5>(), line.from[0], line.to[0]);
  round(Widened<6>(), line.from[1], line.to[1]);
  round(Widened<5>(), line.from[2], line.to[2]);
  return line;
}

/// Rounds red, then blue, then the finer green, each towards the errors already made, so that they
/// add up to a change of brightness. The shares are the metric's conditional means.
HWY_INLINE Line<3> quantise(const Line<3>& exact, const PairRounding& round,
                            const TintMetric& metric) {
  Line<3> line = exact;
  Lanes from_errors = each(0);
  Lanes to_errors = each(0);
  const auto round_channel = [&](int c, auto lattice, float share) HWY_ATTR {
    const Lanes follow = each(share) * metric.inverse_scales[c];
    line.from[c] = hn::MulAdd(follow, from_errors, line.from[c]);
    line.to[c] = hn::MulAdd(follow, to_errors, line.to[c]);
    round(lattice, line.from[c], line.to[c]);
    from_errors = hn::MulAdd(metric.scales[c], line.from[c] - exact.from[c], from_errors);
    to_errors = hn::MulAdd(metric.scales[c], line.to[c] - exact.to[c], to_errors);
  };
  round_channel(0, Widened<5>(), 0);
  round_channel(2, Widened<5>(), metric.tint / (3 + metric.tint));
  round_channel(1, Widened<6>(), metric.tint / (3 + 2 * metric.tint));
  return line;
}

/// Fits a line to the steps, and offers it.
template <typename Texels>
HWY_INLINE void refit(const Texels& texels, const StepSums<3>& sums, float steps,
                      const Bc1Plan& plan, Best<3>& best) {
  const Line<3> line = quantise(texels.least_squares(sums, steps),
                                PairRounding(sums, texels.total, steps), texels.metric);
  if constexpr (std::is_same_v<Texels, EvenCluster>) {
    if (plan.whole_codes) {
      best.offer(Palette(texels, line, each(steps)).improved());
      return;
    }
  }
  best.offer({line, each(steps), texels.error(line, steps, sums)});
}

template <typename Texels>
HWY_NOINLINE void descend(const Texels& texels, const Line<3>& start, float steps,
                          const Bc1Plan& plan, Best<3>& best) {
  refit(texels, texels.assign(start, steps), steps, plan, best);
}

template <typename Texels>
Best<3> search_mode(const Texels& texels, const Line<3>& span, float steps, const Bc1Plan& plan) {
  const Starts& starts = steps == four_colour_steps ? plan.four : plan.three;
  Best<3> best{span};
  refit(texels, texels.all_at(1), steps, plan, best);
  for (const Inset start : starts.from_span) descend(texels, inset(span, start), steps, plan, best);
  for (const Inset start : starts.from_best) {
    descend(texels, inset(best.line, start), steps, plan, best);
  }
  if constexpr (std::is_same_v<Texels, EvenCluster>) {
    for (int round = 0; round < (plan.whole_codes ? 2 : 0); ++round) {
      best = Palette(texels, best.line, each(steps)).improved();
    }
  }
  return best;
}

HWY_INLINE Lanes pack_565(const Point<3>& colour) {
  return hn::MulAdd(
      Widened<5>::nearest(colour[0]), each(2048),
      hn::MulAdd(Widened<6>::nearest(colour[1]), each(32), Widened<5>::nearest(colour[2])));
}

/// Indices 0 and 1 are the ends, and 3 is transparent in a block of three colours.
template <typename Texels, typename Nearest>
HWY_INLINE IntLanes pack_indices(const Texels& texels, const Nearest& nearest, Lanes steps) {
  IntLanes indices = each_int(0);
  for (int i = block_texels - 1; i >= 0; --i) {
    const Lanes k = nearest(texels.points[i]);
    Lanes index = hn::IfThenElse(k == steps, each(1), k + hn::Min(k, each(1)));
    index = hn::IfThenElse(texels.weigh(i, each(1)) == each(0), each(3), index);
    indices = hn::ShiftLeft<2>(indices) + to_ints(index);
  }
  return indices;
}

/// A first colour above the second means four colours, and any other order three.
template <typename Texels>
void store_blocks(const Texels& texels, const Best<3>& best, const Bc1Plan& plan,
                  std::uint64_t* blocks) {
  const LaneMask four = best.steps == each(four_colour_steps);
  const LaneMask falling = pack_565(best.line.from) > pack_565(best.line.to);
  const Line<3> line = reversed_where(hn::Xor(four, falling), best.line);
  const IntLanes indices = [&]() HWY_ATTR {
    if constexpr (std::is_same_v<Texels, EvenCluster>) {
      if (plan.whole_codes) {
        return pack_indices(texels, Palette(texels, line, best.steps), best.steps);
      }
    }
    return pack_indices(texels, texels.projection(line, best.steps), best.steps);
  }();
  store_words(to_ints(pack_565(line.from)) + hn::ShiftLeft<16>(to_ints(pack_565(line.to))), indices,
              blocks);
}

template <typename Texels>
void encode_lanes(Texels& texels, const BlockBatch& codes, int first, const Bc1Search& search,
                  BatchWords& blocks) {
  Lanes lightest = each(1);
  for (int i = 0; i < block_texels; ++i) {
    for (int c = 0; c < 3; ++c) texels.points[i][c] = load_lanes(codes[c][i], first);
    lightest = hn::Min(lightest, texels.weigh(i, each(1)));
  }
  texels.centre();
  const Bc1Plan plan = plan_for(search);
  const Line<3> span = texels.span();
  Best<3> best = search_mode(texels, span, four_colour_steps, plan);
  if (search.three_colours) {
    best.error = hn::IfThenElse(lightest == each(0), each(FLT_MAX), best.error);
    best.offer(search_mode(texels, span, three_colour_steps, plan));
  }
  store_blocks(texels, best, plan, &blocks[first]);
}

void encode_bc1(const BlockBatch& codes, const Bc1Search& search, BatchWords& blocks) {
  for (int first = 0; first < batch_blocks; first += lane_count) {
    if (search.weights == nullptr) {
      EvenCluster texels;
      encode_lanes(texels, codes, first, search, blocks);
      continue;
    }
    WeightedCluster texels;
    for (int i = 0; i < block_texels; ++i) {
      texels.weights[i] = load_lanes(search.weights->texels[i], first);
    }
    for (int c = 0; c < 3; ++c) {
      texels.metric.scales[c] = load_lanes(search.weights->channels[c], first);
      texels.metric.inverse_scales[c] = each(1) / texels.metric.scales[c];
    }
    texels.metric.tint = search.weights->tint;
    encode_lanes(texels, codes, first, search, blocks);
  }
}

}  // namespace
}  // namespace pbrbake::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
PBRBAKE_DEFINE_CHOOSER(choose_bc1, encode_bc1)
#endif
