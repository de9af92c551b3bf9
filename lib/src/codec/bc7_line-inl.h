// Fits one line of a BC7 block. line_fit-inl.h has the method, which takes the line's values as
// exact. A decoder rounds them to whole codes, and at BC7's accuracy that matters. So the last
// steps work on what the decoder gives. Only bc7_encode.cpp includes this file, once for each
// target, so it has no include guard.

#include "codec/line_fit-inl.h"

HWY_BEFORE_NAMESPACE();
namespace pbrbake::HWY_NAMESPACE {

/// How a mode stores a line. The first three are as in Bc7Mode.
struct LineFormat {
  int bits;
  int low;
  bool shared;
  int index_bits;

  [[nodiscard]] float steps() const { return static_cast<float>((1 << index_bits) - 1); }
};

/// The values that one channel of an end can have, once its lowest bit is chosen.
class EndValues {
 public:
  HWY_INLINE EndValues(const LineFormat& format, int low_bit) {
    const auto count = static_cast<float>(1 << (format.bits + format.low));
    const auto stride = static_cast<float>(1 << format.low);
    // A decoder repeats the top bits below the lowest one.
    const float gain = 256 / count * (1 + 1 / count);
    per_value_ = each((count - 1) / 255 / stride);
    first_ = each(static_cast<float>(low_bit) / stride);
    last_ = each(count / stride - 1);
    step_ = each(gain * stride);
    least_ = each(gain * static_cast<float>(low_bit));
  }

  static HWY_INLINE Lanes largest() { return each(255); }
  [[nodiscard]] HWY_INLINE Lanes below(Lanes value) const {
    return hn::Floor(hn::MulSub(value, per_value_, first_));
  }
  [[nodiscard]] HWY_INLINE Lanes nearest(Lanes value) const {
    return hn::Round(hn::MulSub(value, per_value_, first_));
  }
  [[nodiscard]] HWY_INLINE Lanes value(Lanes code) const {
    return hn::Floor(hn::MulAdd(hn::Min(hn::Max(code, each(0)), last_), step_, least_));
  }

 private:
  Lanes per_value_;
  Lanes first_;
  Lanes last_;
  Lanes step_;
  Lanes least_;
};

/// A line with the indices of its texels, and the error of what they decode to.
template <std::size_t N>
struct IndexedLine {
  Line<N> line;
  std::array<Lanes, block_texels> indices;
  Lanes error;

  HWY_INLINE void offer(const IndexedLine& other) {
    const LaneMask better = other.error < error;
    line = pick(better, other.line, line);
    indices = pick(better, other.indices, indices);
    error = hn::IfThenElse(better, other.error, error);
  }
};

template <std::size_t N>
class LineSearch {
 public:
  /// `bit_costs` is added to the error for each end whose lowest bit is 0, or is 1. It refers
  /// to `texels`.
  LineSearch(const Cluster<N, true>& texels, const LineFormat& format, const Point<2>& bit_costs)
      : texels_(texels),
        format_(format),
        steps_(format.steps()),
        span_(texels.span()),
        ends_{EndValues(format, 0), EndValues(format, 1)},
        bit_costs_(bit_costs) {}

  /// The best of this many rounds, each of which starts from the one before. The first starts from
  /// the line that spans the texels, with its ends moved by so many steps.
  [[nodiscard]] Best<N> from(Inset steps, int rounds) const {
    Line<N> start = inset(span_, {steps.from / (steps_ + 1), steps.to / (steps_ + 1)});
    Best<N> best{start};
    for (int round = 0; round < rounds; ++round) {
      const Best<N> next = quantised(assign(start));
      best.offer(next);
      start = next.line;
    }
    return best;
  }

  /// With all texels on an inner step, a flat region can lie between the values of the ends.
  [[nodiscard]] Best<N> flat() const {
    return quantised(texels_.all_at(std::round(64 / steps_) * steps_ / 64));
  }

  /// Gives each texel the better of the two steps beside it.
  [[nodiscard]] HWY_NOINLINE IndexedLine<N> indexed(const Line<N>& line) const {
    Projection<N> lower = texels_.projection(line, each(steps_));
    lower.offset = lower.offset - each(0.5F);
    lower.steps = each(steps_ - 1);
    IndexedLine<N> result{line, {}, each(0)};
    for (int i = 0; i < block_texels; ++i) {
      const auto error_at = [&](Lanes index) HWY_ATTR {
        const Lanes share = share_at(index);
        Point<N> miss;
        for (std::size_t c = 0; c < N; ++c)
          miss[c] = decoded(line.from[c], line.to[c], share) - code(i, c);
        return dot(miss, miss);
      };
      const Lanes index = lower(texels_.points[i]);
      const Lanes below = error_at(index);
      const Lanes above = error_at(index + each(1));
      result.indices[i] =
          hn::IfThenElse(above < below, index + each(1), index) * texels_.weights[i];
      result.error = hn::MulAdd(texels_.weights[i], hn::Min(above, below), result.error);
    }
    return result;
  }

  /// With the indices fixed, each channel tries the ends round those of least squares on its own.
  [[nodiscard]] HWY_NOINLINE Line<N> nudged(const IndexedLine<N>& fit) const {
    std::array<Lanes, block_texels> shares;
    StepSums<N> sums = texels_.all_at(0);
    for (int i = 0; i < block_texels; ++i) {
      shares[i] = share_at(fit.indices[i]);
      const Lanes k = shares[i] * each(steps_);
      sums = {sums.k + k, hn::MulAdd(k, k, sums.kk), moved(sums.kp, k, texels_.points[i])};
    }
    const Line<N> exact = texels_.least_squares(sums, steps_);
    return with_best_low_bits(
        [&](std::size_t c, const EndValues& from, const EndValues& to) HWY_ATTR {
          const Lanes from_code = from.below(exact.from[c]);
          const Lanes to_code = to.below(exact.to[c]);
          std::array<PairRounding::Choice, 4> four;
          for (int k = 0; k < 4; ++k) {
            four[k] = {from.value(from_code + each(k < 2 ? 0.0F : 1.0F)),
                       to.value(to_code + each(k % 2 == 0 ? 0.0F : 1.0F)), each(0)};
          }
          for (int i = 0; i < block_texels; ++i) {
#pragma GCC unroll 4
            for (PairRounding::Choice& one : four) {
              const Lanes miss = decoded(one.from, one.to, shares[i]) - code(i, c);
              one.cost = hn::MulAdd(miss * texels_.weights[i], miss, one.cost);
            }
          }
          for (int k = 1; k < 4; ++k) four[0].offer(four[k]);
          return four[0];
        });
  }

 private:
  /// Steps lie at whole 64ths of the line.
  [[nodiscard]] HWY_INLINE Lanes share_at(Lanes index) const {
    return hn::Round(index * each(64 / steps_)) * each(1.0F / 64);
  }
  [[nodiscard]] HWY_INLINE Lanes code(int texel, std::size_t channel) const {
    return texels_.points[texel][channel] + texels_.mean[channel];
  }
  static HWY_INLINE Lanes decoded(Lanes from, Lanes to, Lanes share) {
    return hn::Floor(hn::MulAdd(to - from, share, from + each(0.5F)));
  }

  [[nodiscard]] HWY_NOINLINE StepSums<N> assign(const Line<N>& line) const {
    return texels_.assign(line, steps_,
                          [this](Lanes index) HWY_ATTR { return share_at(index) * each(steps_); });
  }

  /// `choose(channel, values of from, values of to)` gives the best ends of one channel.
  template <typename Choose>
  [[nodiscard]] HWY_INLINE Line<N> with_best_low_bits(Choose choose) const {
    Best<N> best{{texels_.mean, texels_.mean}};
    for (int bits = 0; bits < (format_.low > 0 ? 4 : 1); bits += format_.shared ? 3 : 1) {
      Best<N> next{};
      next.error = bit_costs_[bits / 2] + bit_costs_[bits % 2];
#pragma GCC unroll 4
      for (std::size_t c = 0; c < N; ++c) {
        const PairRounding::Choice choice = choose(c, ends_[bits / 2], ends_[bits % 2]);
        next.line.from[c] = choice.from;
        next.line.to[c] = choice.to;
        next.error = next.error + choice.cost;
      }
      best.offer(next);
    }
    return best.line;
  }

  [[nodiscard]] HWY_NOINLINE Best<N> quantised(const StepSums<N>& sums) const {
    const Line<N> exact = texels_.least_squares(sums, steps_);
    const PairRounding rounding(sums, texels_.total, steps_);
    const Line<N> line =
        with_best_low_bits([&](std::size_t c, const EndValues& from, const EndValues& to) HWY_ATTR {
          return rounding.choose(from, to, exact.from[c], exact.to[c]);
        });
    return {line, each(steps_), texels_.error(line, steps_, sums)};
  }

  const Cluster<N, true>& texels_;
  LineFormat format_;
  float steps_;
  Line<N> span_;
  std::array<EndValues, 2> ends_;
  Point<2> bit_costs_;
};

}  // namespace pbrbake::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
