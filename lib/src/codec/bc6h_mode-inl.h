// Which of BC6H's modes are worth a try, for each lane on its own, and what they do to endpoints.
// Only bc6h_encode.cpp includes this file, once for each target, so it has no include guard.

#include "codec/bc6h_block.h"
#include "codec/hdr_regions-inl.h"

HWY_BEFORE_NAMESPACE();
namespace pbrbake::HWY_NAMESPACE {

/// The distance between two endpoints of a mode, in the 16 bits that are interpolated.
constexpr float step_of(const Bc6hMode& mode) {
  return static_cast<float>(1 << (16 - mode.bits));
}

/// How many steps the other endpoints may lie below the first. They may lie one less above it.
constexpr float reach_of(const Bc6hMode& mode, int channel) {
  return static_cast<float>(
      1 << (mode.other_bits[0] == mode.bits ? 17 : mode.other_bits[channel] - 1));
}

/// The endpoints that one mode for each lane can hold. Signed ones are two halves of the unsigned
/// range, back to back.
class Endpoints {
 public:
  Endpoints(Lanes step, const Point<3>& reach, bool is_signed)
      : step_(step),
        per_step_(each(1) / step),
        offset_(hn::Floor(step * each(0.5F))),
        last_(hn::MulSub(per_step_, each(is_signed ? signed_zero : 65536), each(1))),
        reach_(reach),
        is_signed_(is_signed) {}

  static HWY_INLINE Lanes largest() { return each(65535); }
  [[nodiscard]] HWY_INLINE Lanes below(Lanes value) const {
    if (!is_signed_) return hn::Floor((value - offset_) * per_step_);
    return hn::Floor(mirrored(value, [&](Lanes size) HWY_ATTR {
      return hn::Max((size - offset_) * per_step_, size * per_step_ * each(0.5F));
    }));
  }
  [[nodiscard]] HWY_INLINE Lanes nearest(Lanes value) const {
    const auto code = [&](Lanes size) HWY_ATTR {
      return clamp_to(hn::Round((size - offset_) * per_step_), last_);
    };
    return is_signed_ ? mirrored(value, code) : code(value);
  }
  [[nodiscard]] HWY_INLINE Lanes value(Lanes code) const {
    if (!is_signed_) return size_of(code, largest());
    return each(signed_zero) + hn::CopySign(size_of(hn::Abs(code), each(signed_zero - 1)), code);
  }

  template <std::size_t regions>
  HWY_INLINE void clamp_differences(std::array<Line<3>, regions>& lines) const {
    for (int c = 0; c < 3; ++c) {
      const Lanes origin = nearest(lines[0].from[c]);
      const Lanes low = value(origin - reach_[c]);
      const Lanes high = value(origin + reach_[c] - each(1));
      for (Line<3>& line : lines) {
        line.from[c] = hn::Min(hn::Max(line.from[c], low), high);
        line.to[c] = hn::Min(hn::Max(line.to[c], low), high);
      }
    }
  }

 private:
  template <typename OfSize>
  static HWY_INLINE Lanes mirrored(Lanes value, OfSize of_size) {
    return hn::CopySign(of_size(hn::Abs(value - each(signed_zero))), value - each(signed_zero));
  }
  [[nodiscard]] HWY_INLINE Lanes size_of(Lanes code, Lanes most) const {
    const Lanes inner = hn::IfThenElseZero(code > each(0), hn::MulAdd(code, step_, offset_));
    return hn::IfThenElse(code < last_, inner, most);
  }

  Lanes step_;
  Lanes per_step_;
  Lanes offset_;
  Lanes last_;
  Point<3> reach_;
  bool is_signed_;
};

/// Ranks modes by an estimate of their error: that of rounding the endpoints, and that of pulling
/// the furthest within reach.
template <std::size_t regions>
class ModeRanking {
 public:
  static constexpr int first = regions == 1 ? 0 : bc6h_one_region_modes;
  static constexpr int count = regions == 1 ? bc6h_one_region_modes : bc6h_modes.size() - first;

  HWY_INLINE explicit ModeRanking(const std::array<Line<3>, regions>& lines) {
    Point<3> furthest;
    for (int c = 0; c < 3; ++c) {
      const auto from_origin = [&](Lanes end) HWY_ATTR { return hn::Abs(end - lines[0].from[c]); };
      furthest[c] = hn::Max(from_origin(lines[0].to[c]), hn::Max(from_origin(lines.back().from[c]),
                                                                 from_origin(lines.back().to[c])));
    }
#pragma GCC unroll 10
    for (int m = 0; m < count; ++m) {
      const Bc6hMode& mode = bc6h_modes[first + m];
      errors_[m] = each(step_of(mode) * step_of(mode));
      for (int c = 0; c < 3; ++c) {
        const Lanes beyond =
            hn::Max(furthest[c] - each((reach_of(mode, c) - 0.5F) * step_of(mode)), each(0));
        errors_[m] = hn::MulAdd(beyond, beyond, errors_[m]);
      }
    }
  }

  /// The best that has not been given yet: its place in `bc6h_modes`, and its endpoints.
  HWY_INLINE std::pair<Lanes, Endpoints> next(bool is_signed) {
    Lanes least = each(FLT_MAX);
    Lanes best = each(first);
    Lanes step = each(1);
    Point<3> reach = {step, step, step};
#pragma GCC unroll 10
    for (int m = 0; m < count; ++m) {
      const Bc6hMode& mode = bc6h_modes[first + m];
      const LaneMask better = errors_[m] < least;
      least = hn::Min(errors_[m], least);
      best = hn::IfThenElse(better, each(static_cast<float>(first + m)), best);
      step = hn::IfThenElse(better, each(step_of(mode)), step);
      reach =
          pick(better, {each(reach_of(mode, 0)), each(reach_of(mode, 1)), each(reach_of(mode, 2))},
               reach);
    }
    for (int m = 0; m < count; ++m) {
      errors_[m] =
          hn::IfThenElse(best == each(static_cast<float>(first + m)), each(FLT_MAX), errors_[m]);
    }
    return {best, Endpoints(step, reach, is_signed)};
  }

 private:
  std::array<Lanes, count> errors_;
};

}  // namespace pbrbake::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
