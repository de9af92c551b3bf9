// BC1 to BC7 all store a block as two quantised endpoints and, for each texel, one of a few
// even steps from the first to the second. Given the endpoints, the best step is a rounded
// projection. Given the steps, the best endpoints come from least squares and a short search of the
// lattice that the format can store. Alternating the two finds a local minimum in a few rounds, and
// the encoders run it from several starts.
//
// With points p about their weighted mean, a start a and a step e, the error needs only three sums
// over the steps k, which are also all that least squares needs:
//
//     Σw|p − a − k·e|² = Σw|p|² + |a|²·Σw + 2a·e·Σwk + |e|²·Σwk² − 2e·Σwkp.
//
// Nothing branches on a block's content: lanes are blocks.

#if defined(PBRBAKE_LINE_FIT_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef PBRBAKE_LINE_FIT_INL_H
#undef PBRBAKE_LINE_FIT_INL_H
#else
#define PBRBAKE_LINE_FIT_INL_H
#endif

#include <cfloat>
#include <functional>

#include "codec/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace pbrbake::HWY_NAMESPACE {

/// Keeps a division finite where a block is flat or empty.
inline constexpr float tiny = 1e-12F;

template <std::size_t N>
using Point = std::array<Lanes, N>;

template <std::size_t N>
HWY_INLINE Lanes dot(const Point<N>& a, const Point<N>& b) {
  Lanes sum = a[0] * b[0];
  for (std::size_t c = 1; c < N; ++c) sum = hn::MulAdd(a[c], b[c], sum);
  return sum;
}

/// `from` + `amount`·`step`
template <std::size_t N>
HWY_INLINE Point<N> moved(Point<N> from, Lanes amount, const Point<N>& step) {
  for (std::size_t c = 0; c < N; ++c) from[c] = hn::MulAdd(amount, step[c], from[c]);
  return from;
}

template <std::size_t N>
HWY_INLINE Point<N> minus(Point<N> a, const Point<N>& b) {
  for (std::size_t c = 0; c < N; ++c) a[c] = a[c] - b[c];
  return a;
}

template <std::size_t N>
HWY_INLINE Point<N> scaled(Point<N> point, Lanes factor) {
  for (Lanes& value : point) value = value * factor;
  return point;
}

template <std::size_t N>
HWY_INLINE Point<N> pick(LaneMask first, Point<N> a, const Point<N>& b) {
  for (std::size_t c = 0; c < N; ++c) a[c] = hn::IfThenElse(first, a[c], b[c]);
  return a;
}

template <std::size_t N>
struct Line {
  Point<N> from;
  Point<N> to;
};

template <std::size_t N>
HWY_INLINE Line<N> pick(LaneMask first, const Line<N>& a, const Line<N>& b) {
  return {pick(first, a.from, b.from), pick(first, a.to, b.to)};
}

template <std::size_t N>
HWY_INLINE Line<N> reversed_where(LaneMask reverse, const Line<N>& line) {
  return pick(reverse, Line<N>{line.to, line.from}, line);
}

/// The weighted sums of k, k² and k·p.
template <std::size_t N>
struct StepSums {
  Lanes k;
  Lanes kk;
  Point<N> kp;
};

/// Gives each point the step of a line that is nearest to it.
template <std::size_t N>
struct Projection {
  Point<N> gradient;
  Lanes offset;
  Lanes steps;

  HWY_INLINE Lanes operator()(const Point<N>& point) const {
    Lanes k = offset;
    for (std::size_t c = 0; c < N; ++c) k = hn::MulAdd(point[c], gradient[c], k);
    return hn::Round(hn::Min(hn::Max(k, each(0)), steps));
  }
};

/// The plain sum of squares. A metric is a symmetric matrix, and a call multiplies by it.
struct EvenMetric {
  template <std::size_t N>
  HWY_INLINE Point<N> operator()(const Point<N>& error) const {
    return error;
  }
};

/// The texels that one line is to stand for.
template <std::size_t N, bool weighted, typename Metric = EvenMetric>
struct Cluster {
  std::array<Point<N>, block_texels> points;  ///< `centre` moves their mean to 0.
  std::array<Lanes, block_texels> weights;    ///< Unused unless `weighted`.
  Metric metric;
  Point<N> mean;
  Lanes total;
  Lanes scatter;

  [[nodiscard]] HWY_INLINE Lanes weigh(int texel, Lanes value) const {
    if constexpr (weighted) value = value * weights[texel];
    return value;
  }

  void centre() {
    total = scatter = each(0);
    mean.fill(each(0));
    for (int i = 0; i < block_texels; ++i) {
      total = total + weigh(i, each(1));
      mean = moved(mean, weigh(i, each(1)), points[i]);
    }
    total = hn::Max(total, each(tiny));
    mean = scaled(mean, each(1) / total);
    for (int i = 0; i < block_texels; ++i) {
      points[i] = minus(points[i], mean);
      scatter = scatter + weigh(i, dot(points[i], metric(points[i])));
    }
  }

  /// The line along the principal axis that just spans the points.
  [[nodiscard]] Line<N> span() const {
    const Point<N> axis = principal_axis();
    Point<N> dual = metric(axis);
    dual = scaled(dual, each(1) / hn::Max(dot(axis, dual), each(tiny)));
    Lanes low = each(0);
    Lanes high = each(0);
    for (int i = 0; i < block_texels; ++i) {
      const Lanes along = hn::IfThenElseZero(weigh(i, each(1)) > each(0), dot(points[i], dual));
      low = hn::Min(low, along);
      high = hn::Max(high, along);
    }
    return {moved(mean, low, axis), moved(mean, high, axis)};
  }

  [[nodiscard]] HWY_INLINE Projection<N> projection(const Line<N>& line, Lanes steps) const {
    const Point<N> extent = minus(line.to, line.from);
    Point<N> gradient = metric(extent);
    gradient = scaled(gradient, steps / hn::Max(dot(extent, gradient), each(tiny)));
    return {gradient, dot(minus(mean, line.from), gradient), steps};
  }

  /// Sums the nearest steps. If they are not quite even, `place` says where each lies.
  template <typename Place = std::identity>
  [[nodiscard]] HWY_INLINE StepSums<N> assign(const Line<N>& line, float steps,
                                              Place place = {}) const {
    const Projection<N> nearest = projection(line, each(steps));
    StepSums<N> sums = all_at(0);
    for (int i = 0; i < block_texels; ++i) {
      const Lanes k = place(nearest(points[i]));
      const Lanes wk = weigh(i, k);
      sums.k = sums.k + wk;
      sums.kk = hn::MulAdd(wk, k, sums.kk);
      sums.kp = moved(sums.kp, wk, points[i]);
    }
    return sums;
  }

  /// The sums if every texel takes one step. An inner step lets a flat block lie between the
  /// values that an endpoint can have.
  [[nodiscard]] HWY_INLINE StepSums<N> all_at(float step) const {
    StepSums<N> sums{total * each(step), total * each(step * step), {}};
    sums.kp.fill(each(0));
    return sums;
  }

  [[nodiscard]] HWY_INLINE Lanes error(const Line<N>& line, float steps,
                                       const StepSums<N>& sums) const {
    const Point<N> start = minus(line.from, mean);
    const Point<N> step = scaled(minus(line.to, line.from), each(1 / steps));
    const Point<N> cross = minus(scaled(start, sums.k), sums.kp);
    const Point<N> with_step = moved(scaled(step, sums.kk), each(2), cross);
    return hn::MulAdd(total, dot(start, metric(start)), scatter) + dot(with_step, metric(step));
  }

  /// The best line for these steps, unquantised. It is the same under any metric.
  [[nodiscard]] HWY_INLINE Line<N> least_squares(const StepSums<N>& sums, float steps) const {
    const Lanes mean_k = sums.k / total;
    // The floor is above the rounding noise of the difference when all steps are equal.
    const Lanes variance = hn::Max(hn::NegMulAdd(mean_k, sums.k, sums.kk),
                                   hn::MulAdd(sums.kk, each(1e-4F), each(tiny)));
    const Point<N> step = scaled(sums.kp, each(1) / variance);
    return {moved(mean, hn::Neg(mean_k), step), moved(mean, each(steps) - mean_k, step)};
  }

 private:
  /// By power iteration, from the covariance's row with the largest diagonal.
  [[nodiscard]] Point<N> principal_axis() const {
    std::array<Point<N>, N> covariance;
    for (Point<N>& row : covariance) row.fill(each(0));
    for (int i = 0; i < block_texels; ++i) {
      for (std::size_t c = 0; c < N; ++c) {
        covariance[c] = moved(covariance[c], weigh(i, points[i][c]), points[i]);
      }
    }
    Point<N> axis = covariance[0];
    Lanes largest = axis[0];
    for (std::size_t c = 1; c < N; ++c) {
      axis = pick(covariance[c][c] > largest, covariance[c], axis);
      largest = hn::Max(largest, covariance[c][c]);
    }
    const Lanes inverse = each(1) / hn::Max(largest, each(tiny));
    axis = scaled(axis, inverse);
    for (int round = 0; round < (N > 1 ? 3 : 0); ++round) {
      const Point<N> dual = scaled(metric(axis), inverse);
      for (std::size_t c = 0; c < N; ++c) axis[c] = dot(covariance[c], dual);
    }
    return axis;
  }
};

/// Rounds the two ends of one channel together: where texels lie between them, an error of one end
/// is partly undone by the opposite error of the other.
class PairRounding {
 public:
  template <std::size_t N>
  HWY_INLINE PairRounding(const StepSums<N>& sums, Lanes total, float steps)
      : to_to_(sums.kk * each(1 / (steps * steps))),
        from_to_(hn::MulSub(sums.k, each(1 / steps), to_to_)),
        from_from_(total - to_to_ - from_to_ - from_to_),
        slope_(from_to_ / hn::Max(to_to_, each(tiny))),
        back_slope_(from_to_ / hn::Max(from_from_, total * each(1e-4F))) {}

  /// Two ends, and what they add to the error of those that were not rounded.
  struct Choice {
    Lanes from;
    Lanes to;
    Lanes cost;

    HWY_INLINE void offer(const Choice& other) {
      const LaneMask better = other.cost < cost;
      from = hn::IfThenElse(better, other.from, from);
      to = hn::IfThenElse(better, other.to, to);
      cost = hn::IfThenElse(better, other.cost, cost);
    }
  };

  /// `lattice.below(x)` is the code at or under x, `nearest(x)` the nearest code, and `value(code)`
  /// what a code stands for, clamped to the range from 0 to `largest()`.
  template <typename Lattice>
  HWY_INLINE void operator()(const Lattice& lattice, Lanes& from, Lanes& to) const {
    const Choice choice = choose(lattice, lattice, from, to);
    from = choice.from;
    to = choice.to;
  }

  /// For ends that have a lattice each.
  template <typename Lattice>
  [[nodiscard]] HWY_INLINE Choice choose(const Lattice& of_from, const Lattice& of_to, Lanes from,
                                         Lanes to) const {
    // If `to` is out of range, `from` makes up for it.
    const Lanes overshoot = to - hn::Min(hn::Max(to, each(0)), of_to.largest());
    const Lanes code = of_from.below(hn::MulAdd(back_slope_, overshoot, from));
    Choice best = with_from(of_to, of_from.value(code), from, to);
    best.offer(with_from(of_to, of_from.value(code + each(1)), from, to));
    return best;
  }

 private:
  template <typename Lattice>
  HWY_INLINE Choice with_from(const Lattice& lattice, Lanes chosen, Lanes from, Lanes to) const {
    const Lanes a = chosen - from;
    const Lanes other = lattice.value(lattice.nearest(hn::NegMulAdd(slope_, a, to)));
    const Lanes b = other - to;
    return {chosen, other,
            hn::MulAdd(a, hn::MulAdd(from_from_, a, from_to_ * (b + b)), to_to_ * b * b)};
  }

  Lanes to_to_;
  Lanes from_to_;
  Lanes from_from_;
  Lanes slope_;
  Lanes back_slope_;
};

/// Where to start a search: how far to move each end of a line inwards, in its length.
struct Inset {
  float from;
  float to;
};

template <std::size_t N>
HWY_INLINE Line<N> inset(const Line<N>& line, Inset amount) {
  const Point<N> extent = minus(line.to, line.from);
  return {moved(line.from, each(amount.from), extent), moved(line.to, each(-amount.to), extent)};
}

/// The best line so far.
template <std::size_t N>
struct Best {
  Line<N> line;
  Lanes steps = each(1);
  Lanes error = each(FLT_MAX);

  HWY_INLINE void offer(const Best& other) {
    const LaneMask better = other.error < error;
    line = pick(better, other.line, line);
    steps = hn::IfThenElse(better, other.steps, steps);
    error = hn::IfThenElse(better, other.error, error);
  }
};

}  // namespace pbrbake::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
