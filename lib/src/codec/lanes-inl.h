// Vectors of up to 16 floats. Like all Highway headers, this one is included once for each target.

#if defined(PBRBAKE_LANES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef PBRBAKE_LANES_INL_H
#undef PBRBAKE_LANES_INL_H
#else
#define PBRBAKE_LANES_INL_H
#endif

#include <hwy/highway.h>

#include "codec/block_batch.h"

HWY_BEFORE_NAMESPACE();
namespace pbrbake::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using FloatTag = hn::CappedTag<float, batch_blocks>;
using IntTag = hn::RebindToSigned<FloatTag>;
/// One number for each of several blocks, directions or texels.
using Lanes = hn::Vec<FloatTag>;
using IntLanes = hn::Vec<IntTag>;
using LaneMask = hn::Mask<FloatTag>;
inline constexpr int lane_count = static_cast<int>(hn::MaxLanes(FloatTag()));

HWY_INLINE Lanes each(float value) {
  return hn::Set(FloatTag(), value);
}
HWY_INLINE IntLanes each_int(int value) {
  return hn::Set(IntTag(), value);
}
HWY_INLINE Lanes load_lanes(const BatchRow& row, int first) {
  return hn::Load(FloatTag(), row.data() + first);
}
/// `value` must hold whole numbers.
HWY_INLINE IntLanes to_ints(Lanes value) {
  return hn::ConvertTo(IntTag(), value);
}
/// NaN becomes 0.
HWY_INLINE Lanes clamp_to(Lanes value, Lanes most) {
  return hn::Min(hn::IfThenElseZero(value > each(0), value), most);
}

HWY_INLINE std::array<std::uint32_t, lane_count> spill(IntLanes value) {
  std::array<std::uint32_t, lane_count> words{};
  const hn::RebindToUnsigned<FloatTag> tag;
  hn::StoreU(hn::BitCast(tag, value), tag, words.data());
  return words;
}

/// Joins two halves of 32 bits.
HWY_INLINE void store_words(IntLanes low, IntLanes high, std::uint64_t* words) {
  const auto lows = spill(low);
  const auto highs = spill(high);
  for (int lane = 0; lane < lane_count; ++lane) {
    words[lane] = std::uint64_t{highs[lane]} << 32 | lows[lane];
  }
}

}  // namespace pbrbake::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
