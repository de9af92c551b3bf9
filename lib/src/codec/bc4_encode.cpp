// BC4's search, which also serves BC5 and the alpha of BC3. line_fit-inl.h has the method.
//
// A first value above the second means eight values on a line. Any other order means six, with 0
// and 255 as indices 6 and 7.

#include <span>

#include "codec/block_batch.h"
#include "platform/dispatch.h"

#define HWY_TARGET_INCLUDE "codec/bc4_encode.cpp"
#include <hwy/foreach_target.h>

#include "codec/line_fit-inl.h"

HWY_BEFORE_NAMESPACE();
namespace pbrbake::HWY_NAMESPACE {
namespace {

constexpr float eight_value_steps = 7;
constexpr float six_value_steps = 5;

struct WholeCodes {
  static HWY_INLINE Lanes largest() { return each(255); }
  static HWY_INLINE Lanes below(Lanes value) { return hn::Floor(value); }
  static HWY_INLINE Lanes nearest(Lanes value) { return hn::Round(value); }
  static HWY_INLINE Lanes value(Lanes code) { return clamp_to(code, largest()); }
};

/// Insets of each end, in steps. A search takes all pairs of the first few.
constexpr std::array insets = {0.F, .4F, -1.F, -.4F, .2F, -.7F, -2.F, .7F};

using Values = Cluster<1, true>;

/// Leaves out of the line those texels that are within `margin` of 0 or 255, and returns their
/// error.
Lanes take_values(const BatchPlane& codes, int first, Lanes margin, Values& values) {
  Lanes error = each(0);
  for (int i = 0; i < block_texels; ++i) {
    const Lanes code = load_lanes(codes[i], first);
    const Lanes distance = hn::Min(code, each(255) - code);
    values.points[i] = {code};
    values.weights[i] = hn::IfThenElseZero(distance >= margin, each(1));
    error = error + hn::IfThenElseZero(distance < margin, distance * distance);
  }
  values.centre();
  return error;
}

HWY_NOINLINE void descend(const Values& values, Line<1> line, float steps, Lanes outside,
                          Best<1>& best) {
  const StepSums<1> sums = values.assign(line, steps);
  line = values.least_squares(sums, steps);
  PairRounding(sums, values.total, steps)(WholeCodes(), line.from[0], line.to[0]);
  best.offer({line, each(steps), values.error(line, steps, sums) + outside});
}

void search(const Values& values, float steps, Lanes outside, std::size_t starts, Best<1>& best) {
  const Line<1> span = values.span();
  // A line with a step of one code holds a narrow block exactly.
  const Lanes low = hn::Min(hn::Round(span.from[0]), each(255 - steps));
  descend(values, {{low}, {hn::Max(span.to[0], low + each(steps))}}, steps, outside, best);
  for (const float from : std::span(insets).first(starts)) {
    for (const float to : std::span(insets).first(starts)) {
      descend(values, inset(span, {from / steps, to / steps}), steps, outside, best);
    }
  }
}

void store_blocks(const BatchPlane& codes, int first, const Best<1>& best, BatchWords& blocks) {
  const LaneMask six = best.steps == each(six_value_steps);
  const Line<1> line =
      reversed_where(hn::Xor(six, best.line.from[0] <= best.line.to[0]), best.line);
  const Lanes from = line.from[0];
  const Lanes extent = line.to[0] - from;
  const Lanes per_code = hn::IfThenZeroElse(extent == each(0), best.steps / extent);
  std::array<IntLanes, 2> indices = {each_int(0), each_int(0)};
  for (int i = block_texels - 1; i >= 0; --i) {
    const Lanes code = load_lanes(codes[i], first);
    const Lanes k = hn::Round(clamp_to((code - from) * per_code, best.steps));
    const Lanes miss = hn::Abs(hn::MulAdd(k, extent / best.steps, from) - code);
    Lanes index = hn::IfThenElse(k == best.steps, each(1), k + hn::Min(k, each(1)));
    index = hn::IfThenElse(hn::And(six, code < miss), each(6), index);
    index = hn::IfThenElse(hn::And(six, each(255) - code < miss), each(7), index);
    indices[i / 8] = hn::ShiftLeft<3>(indices[i / 8]) + to_ints(index);
  }
  store_words(to_ints(hn::MulAdd(line.to[0], each(256), from)) + hn::ShiftLeft<16>(indices[0]),
              hn::ShiftRight<16>(indices[0]) + hn::ShiftLeft<8>(indices[1]), &blocks[first]);
}

void encode_bc4(const BatchPlane& codes, Quality quality, BatchWords& blocks) {
  const std::size_t starts =
      std::array<std::size_t, 3>{1, 4, insets.size()}[static_cast<int>(quality)];
  for (int first = 0; first < batch_blocks; first += lane_count) {
    Values values;
    take_values(codes, first, each(0), values);
    Best<1> best{values.span()};
    const Lanes half_step = (best.line.to[0] - best.line.from[0]) * each(0.5F / eight_value_steps);
    search(values, eight_value_steps, each(0), starts, best);
    const Lanes outside = take_values(codes, first, half_step, values);
    search(values, six_value_steps, outside, (starts + 1) / 2, best);
    store_blocks(codes, first, best, blocks);
  }
}

}  // namespace
}  // namespace pbrbake::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
PBRBAKE_DEFINE_CHOOSER(choose_bc4, encode_bc4)
#endif
