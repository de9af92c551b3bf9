// Like all Highway headers, this one is included once for each target.

#if defined(PBRBAKE_POWERS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef PBRBAKE_POWERS_INL_H
#undef PBRBAKE_POWERS_INL_H
#else
#define PBRBAKE_POWERS_INL_H
#endif

#include <numbers>

#include "codec/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace pbrbake::HWY_NAMESPACE {

inline constexpr float log2_e = std::numbers::log2e_v<float>;

/// 2^t for t ≤ 0, within 4e-6. It stops at 2⁻⁵⁰, short of slow subnormal products.
HWY_INLINE Lanes power_of_two(Lanes t) {
  const Lanes rounder = each(0x1.8p23F);  // Adding it leaves the nearest integer in the low bits.
  t = hn::Max(t, each(-50));
  const Lanes rounded = t + rounder;
  const Lanes f = t - (rounded - rounder);
  const Lanes square = f * f;
  const Lanes high =
      hn::MulAdd(square, each(0.00967077F), hn::MulAdd(f, each(0.05587551F), each(0.24022212F)));
  // NOLINTNEXTLINE(modernize-use-std-numbers): a fitted coefficient, not ln 2.
  const Lanes power = hn::MulAdd(square, high, hn::MulAdd(f, each(0.69312726F), each(1)));
  return hn::BitCast(
      FloatTag(), hn::BitCast(IntTag(), power) + hn::ShiftLeft<23>(hn::BitCast(IntTag(), rounded)));
}

/// log₂ x for a normal x > 0, as 2·atanh((m − 1)/(m + 1)) of a mantissa m within √2 of 1.
HWY_INLINE Lanes log_two(Lanes x) {
  const auto bits = hn::BitCast(IntTag(), x);
  const auto exponent = hn::ShiftRight<23>(bits - hn::BitCast(IntTag(), each(0.70710678F)));
  const Lanes m = hn::BitCast(FloatTag(), bits - hn::ShiftLeft<23>(exponent));
  const Lanes z = (m - each(1)) / (m + each(1));
  const Lanes s = z * z;
  const Lanes series =
      hn::MulAdd(s, hn::MulAdd(s, each(0.5988F), each(0.96147F)), each(2 * log2_e));
  return hn::MulAdd(z, series, hn::ConvertTo(FloatTag(), exponent));
}

}  // namespace pbrbake::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
