// Vectors that are made of groups of four floats. Like all Highway headers, this one is included
// once for each target.

#if defined(PBRBAKE_QUADS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef PBRBAKE_QUADS_INL_H
#undef PBRBAKE_QUADS_INL_H
#else
#define PBRBAKE_QUADS_INL_H
#endif

#include "codec/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace pbrbake::HWY_NAMESPACE {

/// Lane i is float i % 4 of `quad(i / 4)`, with i counted from `first`.
template <typename Quad, typename Tag = FloatTag>
HWY_INLINE hn::Vec<Tag> load_quads(const Quad& quad, int first, Tag tag = {}) {
  if constexpr (hn::MaxLanes(Tag()) <= 4) {
    return hn::LoadU(tag, quad(first / 4) + first % 4);
  } else {
    const hn::Half<Tag> half;
    return Combine(tag, load_quads(quad, first + static_cast<int>(hn::MaxLanes(half)), half),
                   load_quads(quad, first, half));
  }
}

/// Vector j holds float j of `quad(lane)` in each lane.
template <typename Quad>
HWY_INLINE std::array<Lanes, 4> load_transposed(const Quad& quad) {
#if HWY_TARGET == HWY_SCALAR
  const float* four = quad(0);
  return {each(four[0]), each(four[1]), each(four[2]), each(four[3])};
#else
  const auto row = [&](int k)
                       HWY_ATTR { return load_quads([&](int i) { return quad(4 * i + k); }, 0); };
  const std::array rows = {row(0), row(1), row(2), row(3)};
  const hn::Repartition<std::uint64_t, FloatTag> pairs;
  const auto low_01 = hn::BitCast(pairs, hn::InterleaveLower(FloatTag(), rows[0], rows[1]));
  const auto low_23 = hn::BitCast(pairs, hn::InterleaveLower(FloatTag(), rows[2], rows[3]));
  const auto high_01 = hn::BitCast(pairs, hn::InterleaveUpper(FloatTag(), rows[0], rows[1]));
  const auto high_23 = hn::BitCast(pairs, hn::InterleaveUpper(FloatTag(), rows[2], rows[3]));
  return {hn::BitCast(FloatTag(), hn::InterleaveLower(pairs, low_01, low_23)),
          hn::BitCast(FloatTag(), hn::InterleaveUpper(pairs, low_01, low_23)),
          hn::BitCast(FloatTag(), hn::InterleaveLower(pairs, high_01, high_23)),
          hn::BitCast(FloatTag(), hn::InterleaveUpper(pairs, high_01, high_23))};
#endif
}

}  // namespace pbrbake::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
