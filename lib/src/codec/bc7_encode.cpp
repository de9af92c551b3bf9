// BC7's search. A block is one to three lines: one for each region or, in modes 4 and 5, one for
// three channels and one for the fourth. A mode's variants, which are its partitions or its
// rotations, are ranked by how close their texels lie to lines. The first few get a quick fit, and
// the best of those a thorough one. bc7_line-inl.h fits each line.
//
// Modes 0 to 3 are for opaque blocks, and mode 7 for the others. A mode that no lane can take is
// skipped, which changes no block.

#include "codec/bc7_block.h"
#include "codec/block_batch.h"
#include "platform/dispatch.h"

#define HWY_TARGET_INCLUDE "codec/bc7_encode.cpp"
#include <hwy/foreach_target.h>

#include "codec/bc7_line-inl.h"
#include "codec/ranking-inl.h"

HWY_BEFORE_NAMESPACE();
namespace pbrbake::HWY_NAMESPACE {
namespace {

/// Mode 4 counts twice, since either of its lines may have the finer indices.
constexpr int mode_4_swapped = 8;
/// An error that never wins.
constexpr float forbidden = 1e30F;

/// How hard one mode is searched.
struct Bc7Effort {
  /// How many get a quick fit. 0 leaves the mode out.
  int variants = 0;
  /// Of each fit from a line that spans the texels.
  int rounds = 1;
  /// For the best variant: how many of `starts` it tries, and its rounds of `nudged`.
  int starts = 0;
  int nudges = 0;
};
using Bc7Plan = std::array<Bc7Effort, bc7_modes.size() + 1>;

/// In steps of the line.
constexpr auto starts = std::to_array<Inset>({{0.5F, 0.5F},
                                              {-0.6F, 0},
                                              {0, -0.6F},
                                              {0.6F, -0.2F},
                                              {-0.2F, 0.6F},
                                              {-0.6F, -0.6F},
                                              {-1.2F, 0},
                                              {0, -1.2F},
                                              {1, 0},
                                              {0, 1},
                                              {-1.2F, -1.2F},
                                              {-2.2F, 0},
                                              {0, -2.2F},
                                              {0.6F, -0.8F},
                                              {-0.8F, 0.6F}});

constexpr Bc7Effort none = {};
constexpr Bc7Effort once = {1};
constexpr Bc7Effort some(int variants) {
  return {variants, 1, 2, 1};
}
constexpr Bc7Effort many(int variants) {
  return {variants, 2, starts.size(), 2};
}

/// In the order of Quality. They were tuned on photographs, normal maps, packed maps and cut-outs.
constexpr auto bc7_plans = std::to_array<Bc7Plan>(
    {{none, once, none, none, none, once, once, once, none},
     {once, some(3), once, some(2), once, some(1), some(1), some(3), once},
     {many(8), many(16), many(8), many(16), many(4), many(4), many(1), many(16), many(4)}});

/// A block for each lane, as in Bc7Block.
struct Bc7Candidate {
  Lanes mode;
  Lanes variant;
  std::array<Line<4>, 3> lines;
  /// For each line, the indices of each row of texels as one number.
  std::array<Point<4>, 3> rows;
  Lanes error;

  HWY_INLINE Bc7Candidate(int number, Lanes of_variant, Lanes first_error)
      : mode(each(static_cast<float>(number))), variant(of_variant), error(first_error) {
    // On ARM, empty braces would leave vectors unset.
    const Point<4> zero = {each(0), each(0), each(0), each(0)};
    lines.fill({zero, zero});
    rows.fill(zero);
  }

  template <std::size_t N>
  HWY_INLINE void take(int line, const IndexedLine<N>& fit, const LineFormat& format) {
    for (std::size_t c = 0; c < N; ++c) {
      lines[line].from[c] = fit.line.from[c];
      lines[line].to[c] = fit.line.to[c];
    }
    for (int i = block_texels - 1; i >= 0; --i)
      rows[line][i / 4] = hn::MulAdd(rows[line][i / 4], each(format.steps() + 1), fit.indices[i]);
    error = error + fit.error;
  }

  HWY_INLINE void offer(const Bc7Candidate& other) {
    const LaneMask better = other.error < error;
    mode = hn::IfThenElse(better, other.mode, mode);
    variant = hn::IfThenElse(better, other.variant, variant);
    error = hn::IfThenElse(better, other.error, error);
    for (std::size_t line = 0; line < lines.size(); ++line) {
      lines[line] = pick(better, other.lines[line], lines[line]);
      rows[line] = pick(better, other.rows[line], rows[line]);
    }
  }
};

/// The blocks of all lanes, and the best candidate so far.
class Blocks {
 public:
  Blocks(const BlockBatch& codes, int first) : best_(0, each(0), each(FLT_MAX)) {
    Lanes least_alpha = each(255);
    Lanes most_alpha = each(0);
    for (int i = 0; i < block_texels; ++i) {
      for (int c = 0; c < 4; ++c) codes_[i][c] = load_lanes(codes[c][i], first);
      least_alpha = hn::Min(least_alpha, codes_[i][3]);
      most_alpha = hn::Max(most_alpha, codes_[i][3]);
    }
    opaque_ = least_alpha > each(254.5F);
    // Alpha that is all 255 or all 0 stays so, and that decides the lowest bit of the colours too.
    bit_costs_ = {hn::IfThenElseZero(opaque_, each(forbidden)),
                  hn::IfThenElseZero(most_alpha < each(0.5F), each(forbidden))};
  }

  void search(const Bc7Plan& plan) {
    const Cluster<4, true> whole = region<4>(each_int(0xFFFF));
    search_mode(6, plan, std::array{Scatter{each(0), each(0)}});
    const std::array<Scatter, 4> rotations = scatter_by_rotation(whole);
    for (const int mode : {5, 4, mode_4_swapped}) search_mode(mode, plan, rotations);
    if (!hn::AllTrue(FloatTag(), opaque_)) search_mode(7, plan, scatter_by_partition<2, 64>(whole));
    if (hn::AllFalse(FloatTag(), opaque_)) return;

    const Cluster<3, true> colours = region<3>(each_int(0xFFFF));
    const auto halves = scatter_by_partition<2, 64>(colours);
    for (const int mode : {1, 3}) search_mode(mode, plan, halves);
    if (plan[0].variants + plan[2].variants == 0) return;
    const auto thirds = scatter_by_partition<3, 64>(colours);
    search_mode(0, plan, std::span(thirds).first(1 << bc7_modes[0].partition));
    search_mode(2, plan, thirds);
  }

  void store(std::uint64_t* low, std::uint64_t* high) const {
    std::array<Bc7Block, lane_count> blocks;
    const auto modes = spill(to_ints(best_.mode));
    const auto variants = spill(to_ints(best_.variant));
    for (std::size_t end = 0; end < 6; ++end) {
      const Line<4>& line = best_.lines[end / 2];
      IntLanes bytes = each_int(0);
      for (int c = 3; c >= 0; --c)
        bytes = hn::ShiftLeft<8>(bytes) | to_ints((end % 2 == 0 ? line.from : line.to)[c]);
      const auto words = spill(bytes);
      for (int lane = 0; lane < lane_count; ++lane) blocks[lane].ends[end] = words[lane];
    }
    for (std::size_t line = 0; line < 3; ++line) {
      for (int row = 0; row < 4; ++row) {
        const auto indices = spill(to_ints(best_.rows[line][row]));
        for (int lane = 0; lane < lane_count; ++lane) {
          const int bits = format_of(static_cast<int>(modes[lane]), line).index_bits;
          blocks[lane].indices[line] |= std::uint64_t{indices[lane]} << (4 * bits * row);
        }
      }
    }
    for (int lane = 0; lane < lane_count; ++lane) {
      const bool swapped = modes[lane] == mode_4_swapped;
      blocks[lane].mode = swapped ? 4 : static_cast<int>(modes[lane]);
      blocks[lane].variant = static_cast<int>(variants[lane]) + (swapped ? 4 : 0);
      const std::array<std::uint64_t, 2> words = pack_bc7(blocks[lane]);
      low[lane] = words[0];
      high[lane] = words[1];
    }
  }

 private:
  static const Bc7Mode& layout_of(int mode) { return bc7_modes[mode == mode_4_swapped ? 4 : mode]; }

  static LineFormat format_of(int mode, std::size_t line) {
    const Bc7Mode& layout = layout_of(mode);
    const bool single = layout.rotation > 0 && line == 1;
    return {single ? layout.alpha : layout.colour, layout.low, layout.shared,
            single == (mode == mode_4_swapped) ? layout.index : layout.second_index};
  }

  /// Rotation 0 sets alpha apart, and the others red, green and blue.
  static std::array<Scatter, 4> scatter_by_rotation(const Cluster<4, true>& whole) {
    Moments<4> all = moments_of(whole.points[0], each(1));
    for (int i = 1; i < block_texels; ++i)
      all = moved(all, each(1), moments_of(whole.points[i], each(1)));
    std::array<Scatter, 4> scatters;
#pragma GCC unroll 4
    for (std::size_t c = 0; c < 4; ++c) {
      const Scatter rest = scatter_of<4>(all, c);
      scatters[(c + 1) % 4] = {whole.scatter - rest.across, rest.across};
    }
    return scatters;
  }

  /// `members` has a bit for each texel.
  template <std::size_t N>
  [[nodiscard]] Cluster<N, true> region(IntLanes members) const {
    Cluster<N, true> texels;
    for (int i = 0; i < block_texels; ++i) {
      for (std::size_t c = 0; c < N; ++c) texels.points[i][c] = codes_[i][c];
      texels.weights[i] = hn::IfThenElseZero(
          hn::RebindMask(FloatTag(), hn::TestBit(members, each_int(1 << i))), each(1));
    }
    texels.centre();
    return texels;
  }

  /// The three channels that a rotation leaves together, or the one that it sets apart.
  template <std::size_t N>
  [[nodiscard]] Cluster<N, true> rotated(Lanes rotation) const {
    Cluster<N, true> texels;
    for (int i = 0; i < block_texels; ++i) {
      Point<4> point = codes_[i];
      for (std::size_t c = 0; c < 3; ++c) {
        const LaneMask apart = rotation == each(static_cast<float>(c + 1));
        point[c] = hn::IfThenElse(apart, codes_[i][3], point[c]);
        point[3] = hn::IfThenElse(apart, codes_[i][c], point[3]);
      }
      for (std::size_t c = 0; c < N; ++c) texels.points[i][c] = point[N == 1 ? 3 : c];
      texels.weights[i] = each(1);
    }
    texels.centre();
    return texels;
  }

  /// Calls `fit(line, search)` for each line of a variant.
  template <typename Fit>
  HWY_INLINE void for_each_line(int mode, Lanes variant, Fit fit) const {
    const Bc7Mode& layout = layout_of(mode);
    const Point<2> no_costs = {each(0), each(0)};
    if (layout.rotation > 0) {
      fit(0, LineSearch(rotated<3>(variant), format_of(mode, 0), no_costs));
      fit(1, LineSearch(rotated<1>(variant), format_of(mode, 1), no_costs));
      return;
    }
    for (int line = 0; line < layout.regions; ++line) {
      auto members = spill(to_ints(variant));
      for (std::uint32_t& one : members)
        one = layout.regions_in(static_cast<int>(one)).region(line);
      const IntLanes bits =
          hn::BitCast(IntTag(), hn::LoadU(hn::RebindToUnsigned<IntTag>(), members.data()));
      if (layout.alpha > 0) {
        fit(line, LineSearch(region<4>(bits), format_of(mode, line), bit_costs_));
      } else {
        fit(line, LineSearch(region<3>(bits), format_of(mode, line), no_costs));
      }
    }
  }

  [[nodiscard]] Lanes best_variant(int mode, const Bc7Effort& effort,
                                   std::span<const Scatter> variants) const {
    const float steps = format_of(mode, 0).steps();
    Ranking ranking(variants, 0.35F / (steps * steps));
    if (effort.variants == 1) return ranking.next();
    Lanes best = each(0);
    Lanes least = each(FLT_MAX);
    for (int tried = 0; tried < effort.variants; ++tried) {
      const Lanes variant = ranking.next();
      Lanes error = each(0);
      for_each_line(mode, variant, [&](int /*line*/, const auto& search) HWY_ATTR {
        error = error + search.from({0, 0}, effort.rounds).error;
      });
      best = hn::IfThenElse(error < least, variant, best);
      least = hn::Min(error, least);
    }
    return best;
  }

  HWY_NOINLINE void search_mode(int mode, const Bc7Plan& plan, std::span<const Scatter> variants) {
    const Bc7Effort& effort = plan[mode];
    if (effort.variants == 0) return;
    const Lanes cost = mode < 4    ? hn::IfThenZeroElse(opaque_, each(forbidden))
                       : mode == 7 ? hn::IfThenElseZero(opaque_, each(forbidden))
                                   : each(0);
    Bc7Candidate found(mode, best_variant(mode, effort, variants), cost);
    for_each_line(mode, found.variant, [&](int line, const auto& search) HWY_ATTR {
      auto best = search.from({0, 0}, effort.rounds);
      // Mode 5 holds every flat colour exactly.
      if (mode == 5 || effort.starts > 0) best.offer(search.flat());
      for (const Inset start : std::span(starts).first(effort.starts))
        best.offer(search.from(start, 2));
      auto fit = search.indexed(best.line);
      for (int i = 0; i < effort.nudges; ++i) fit.offer(search.indexed(search.nudged(fit)));
      found.take(line, fit, format_of(mode, line));
    });
    best_.offer(found);
  }

  std::array<Point<4>, block_texels> codes_;
  Point<2> bit_costs_;
  Bc7Candidate best_;
  LaneMask opaque_;
};

void encode_bc7(const BlockBatch& codes, Quality quality, BatchWords& low, BatchWords& high) {
  for (int first = 0; first < batch_blocks; first += lane_count) {
    Blocks blocks(codes, first);
    blocks.search(bc7_plans[static_cast<int>(quality)]);
    blocks.store(&low[first], &high[first]);
  }
}

}  // namespace
}  // namespace pbrbake::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
PBRBAKE_DEFINE_CHOOSER(choose_bc7, encode_bc7)
#endif
