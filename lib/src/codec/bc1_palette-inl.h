// BC1's colours as decoders give them, in whole codes. Software decoders mostly round the inner
// colours down and GPUs to nearest, so an inner colour is taken as a blend of the two. Knowing that
// is worth a few hundredths of a decibel, which only `best` has the time for.
// Only bc1_encode.cpp includes this file, once for each target, so it has no include guard.

#include "codec/line_fit-inl.h"

HWY_BEFORE_NAMESPACE();
namespace pbrbake::HWY_NAMESPACE {

/// A channel of `bits` bits, which a decoder widens to 8 by repeating them.
template <int bits>
struct Widened {
  static constexpr float last = (1 << bits) - 1;

  static HWY_INLINE Lanes largest() { return each(255); }
  static HWY_INLINE Lanes below(Lanes value) { return hn::Floor(value * each(last / 255)); }
  static HWY_INLINE Lanes nearest(Lanes value) { return hn::Round(value * each(last / 255)); }
  static HWY_INLINE Lanes value(Lanes code) {
    const Lanes kept = hn::Min(hn::Max(code, each(0)), each(last));
    return hn::Floor(kept * each(256 / (last + 1) * (1 + 1 / (last + 1))));
  }
};

using EvenCluster = Cluster<3, false>;

/// The four steps of a line. If it has three, the last comes twice.
class Palette {
 public:
  Palette(const EvenCluster& texels, const Line<3>& line, Lanes steps)
      : texels_(texels), line_(line), steps_(steps), inverse_steps_(each(1) / steps) {
    for (int c = 0; c < 3; ++c) {
      const std::array<Lanes, 4> values = channel(c, line.from[c], line.to[c]);
      for (int k = 0; k < 4; ++k) colours_[k][c] = values[k];
    }
    for (int k = 0; k < 4; ++k) halved_squares_[k] = dot(colours_[k], colours_[k]) * each(0.5F);
  }

  /// The step nearest to a centred point.
  HWY_INLINE Lanes operator()(const Point<3>& point) const {
    Lanes step = each(0);
    Lanes least = halved_squares_[0] - dot(colours_[0], point);
    for (int k = 1; k < 4; ++k) {
      const Lanes cost = halved_squares_[k] - dot(colours_[k], point);
      step = hn::IfThenElse(cost < least, each(static_cast<float>(k)), step);
      least = hn::Min(cost, least);
    }
    return step;
  }

  /// Gives each texel its nearest colour, then moves each end of each channel by up to one code.
  [[nodiscard]] Best<3> improved() const {
    std::array<Lanes, 4> counts;
    std::array<Point<3>, 4> sums;
    counts.fill(each(0));
    sums.fill({each(0), each(0), each(0)});
    for (const Point<3>& point : texels_.points) {
      const Lanes step = (*this)(point);
      for (int k = 0; k < 4; ++k) {
        const Lanes member = hn::IfThenElseZero(step == each(static_cast<float>(k)), each(1));
        counts[k] = counts[k] + member;
        sums[k] = moved(sums[k], member, point);
      }
    }
    Best<3> best{line_, steps_, texels_.scatter};
    improve<Widened<5>>(0, counts, sums, best);
    improve<Widened<6>>(1, counts, sums, best);
    improve<Widened<5>>(2, counts, sums, best);
    return best;
  }

 private:
  static constexpr float share_rounded_down = 0.7F;

  [[nodiscard]] HWY_INLINE std::array<Lanes, 4> channel(int c, Lanes from, Lanes to) const {
    const Lanes step = (to - from) * inverse_steps_;
    const Lanes start = from - texels_.mean[c];
    const auto whole = [&](Lanes offset) HWY_ATTR {
      // Offsets are in halves or thirds, so the extra tenth only covers float's error.
      const Lanes down = hn::Floor(offset + each(0.1F));
      const Lanes nearest = hn::Floor(offset + each(0.6F));
      return start + hn::MulAdd(down - nearest, each(share_rounded_down), nearest);
    };
    return {start, whole(step), whole(step + step), start + (to - from)};
  }

  template <typename Lattice>
  HWY_INLINE void improve(int c, const std::array<Lanes, 4>& counts,
                          const std::array<Point<3>, 4>& sums, Best<3>& best) const {
    Lanes least = each(FLT_MAX);
    for (const float from_move : {0.0F, -1.0F, 1.0F}) {
      const Lanes from = Lattice::value(Lattice::nearest(line_.from[c]) + each(from_move));
      for (const float to_move : {0.0F, -1.0F, 1.0F}) {
        const Lanes to = Lattice::value(Lattice::nearest(line_.to[c]) + each(to_move));
        const std::array<Lanes, 4> values = channel(c, from, to);
        Lanes cost = each(0);
        for (int k = 0; k < 4; ++k) {
          cost = hn::MulAdd(values[k], hn::MulSub(counts[k], values[k], sums[k][c] + sums[k][c]),
                            cost);
        }
        best.line.from[c] = hn::IfThenElse(cost < least, from, best.line.from[c]);
        best.line.to[c] = hn::IfThenElse(cost < least, to, best.line.to[c]);
        least = hn::Min(cost, least);
      }
    }
    best.error = best.error + least;
  }

  const EvenCluster& texels_;
  Line<3> line_;
  Lanes steps_;
  Lanes inverse_steps_;
  std::array<Point<3>, 4> colours_;
  std::array<Lanes, 4> halved_squares_;
};

}  // namespace pbrbake::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
