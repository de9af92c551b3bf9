// Which partitions of a block are worth a search, for each lane on its own.

#if defined(PBRBAKE_RANKING_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef PBRBAKE_RANKING_INL_H
#undef PBRBAKE_RANKING_INL_H
#else
#define PBRBAKE_RANKING_INL_H
#endif

#include <algorithm>
#include <bit>
#include <climits>

#include "codec/block_partitions.h"
#include "codec/line_fit-inl.h"

HWY_BEFORE_NAMESPACE();
namespace pbrbake::HWY_NAMESPACE {

/// The sums of squares of some texels, along their best line and across it.
struct Scatter {
  Lanes along;
  Lanes across;

  HWY_INLINE Scatter operator+(const Scatter& other) const {
    return {along + other.along, across + other.across};
  }
};

/// The weighted sums of 1, of each channel, and of each product of two channels.
template <std::size_t N>
using Moments = Point<1 + N + N*(N + 1) / 2>;

template <std::size_t N>
HWY_INLINE Moments<N> moments_of(const Point<N>& point, Lanes weight) {
  Moments<N> moments;
  moments[0] = weight;
  std::size_t at = 1 + N;
#pragma GCC unroll 4
  for (std::size_t c = 0; c < N; ++c) {
    moments[1 + c] = weight * point[c];
#pragma GCC unroll 4
    for (std::size_t d = 0; d <= c; ++d) moments[at++] = moments[1 + c] * point[d];
  }
  return moments;
}

/// With eigenvalues a ≥ b ≥ c, the scatter across is b + c. If c is small, the trace and the sum of
/// the principal minors give b as the root of a quadratic. Channel `ignored` is left out.
template <std::size_t N>
HWY_INLINE Scatter scatter_of(const Moments<N>& m, std::size_t ignored = N) {
  const Lanes inverse = each(1) / hn::Max(m[0], each(tiny));
  Lanes trace = each(0);
  Lanes minors = each(0);
#pragma GCC unroll 4
  for (std::size_t c = 0; c < N; ++c) {
    if (c == ignored) continue;
    const Lanes mean = m[1 + c] * inverse;
#pragma GCC unroll 4
    for (std::size_t d = 0; d <= c; ++d) {
      if (d == ignored) continue;
      const Lanes covariance = hn::NegMulAdd(mean, m[1 + d], m[1 + N + c * (c + 1) / 2 + d]);
      minors = d < c ? hn::NegMulAdd(covariance, covariance, minors)
                     : hn::MulAdd(trace, covariance, minors);
      if (d == c) trace = trace + covariance;
    }
  }
  const Lanes half = trace * each(0.5F);
  const Lanes root = hn::Sqrt(hn::Max(hn::MulSub(half, half, minors), each(0)));
  return {half + root, half - root};
}

/// A partition, and the texels of all of its regions but one.
template <std::size_t regions>
struct TourStop {
  std::size_t partition;
  std::array<unsigned, regions - 1> members;
};

/// The first `count` partitions, in an order in which few texels change from one to the next.
template <std::size_t regions, std::size_t count>
std::array<TourStop<regions>, count> partition_tour() {
  std::array<TourStop<regions>, count> tour{};
  std::array<bool, count> done{};
  TourStop<regions> last{};
  for (TourStop<regions>& stop : tour) {
    int fewest = 3 * block_texels;
    for (std::size_t p = 0; p < count; ++p) {
      for (std::size_t order = 0; order < regions * (regions - 1) && !done[p]; ++order) {
        TourStop<regions> next{p, {}};
        int changes = 0;
        for (std::size_t r = 0; r < regions - 1; ++r) {
          next.members[r] = (regions == 2 ? two_regions : three_regions)[p].region(
              static_cast<int>((order + r * (1 + order / regions)) % regions));
          changes += std::popcount(next.members[r] ^ last.members[r]);
        }
        if (changes < fewest) stop = next;
        fewest = std::min(fewest, changes);
      }
    }
    done[stop.partition] = true;
    last = stop;
  }
  return tour;
}

/// What a line in each region would find, for each of the first `count` partitions.
template <std::size_t regions, std::size_t count, std::size_t N>
std::array<Scatter, count> scatter_by_partition(const Cluster<N, true>& texels) {
  std::array<Moments<N>, block_texels> each_texel;
  Moments<N> all;
  all.fill(each(0));
  std::array<Moments<N>, regions - 1> parts;
  parts.fill(all);
  for (int i = 0; i < block_texels; ++i) {
    each_texel[i] = moments_of(texels.points[i], texels.weights[i]);
    all = moved(all, each(1), each_texel[i]);
  }
  std::array<Scatter, count> scatters;
  std::array<unsigned, regions - 1> held{};
  static const auto tour = partition_tour<regions, count>();
  for (const auto& [partition, members] : tour) {
    Moments<N> rest = all;
    Scatter sum = {each(0), each(0)};
#pragma GCC unroll 2
    for (std::size_t r = 0; r < regions - 1; ++r) {
      for (unsigned left = held[r] ^ members[r]; left != 0; left &= left - 1) {
        const int texel = std::countr_zero(left);
        parts[r] =
            moved(parts[r], each((members[r] >> texel & 1) != 0 ? 1 : -1), each_texel[texel]);
      }
      rest = minus(rest, parts[r]);
      sum = sum + scatter_of<N>(parts[r]);
    }
    held = members;
    scatters[partition] = sum + scatter_of<N>(rest);
  }
  return scatters;
}

/// Gives the numbers of up to 64 choices in turn, from that of least error up.
class Ranking {
 public:
  /// A line leaves the scatter across it, and this share of that along it between its steps.
  Ranking(std::span<const Scatter> choices, float share) : count_(choices.size()) {
    for (std::size_t i = 0; i < count_; ++i) {
      const Lanes error = hn::MulAdd(choices[i].along, each(share), choices[i].across);
      // Floats above 0 have the order of their bits. The lowest six give way to the number.
      keys_[i] = hn::AndNot(each_int(63), hn::BitCast(IntTag(), hn::Max(error, each(tiny)))) |
                 each_int(static_cast<int>(i));
    }
  }

  Lanes next() {
    IntLanes least = each_int(INT_MAX);
    for (const IntLanes key : std::span(keys_).first(count_))
      least = hn::IfThenElse(key > given_, hn::Min(key, least), least);
    given_ = least;
    return hn::ConvertTo(FloatTag(), least & each_int(63));
  }

 private:
  std::array<IntLanes, 64> keys_;
  IntLanes given_ = each_int(0);
  std::size_t count_;
};

}  // namespace pbrbake::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
