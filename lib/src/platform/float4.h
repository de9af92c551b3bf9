#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <cstring>

#ifdef __SSE__
#include <xmmintrin.h>
#endif

/// Four lanes that every CPU has, for code that handles one texel or one point at a time.
/// Loops over many texels at once use Highway instead: see dispatch.h.
namespace pbrbake {

using Float4 = float __attribute__((vector_size(16)));
using Int4 = std::int32_t __attribute__((vector_size(16)));

/// The fourth lane of an RGB texel is whatever follows it. Image leaves room for that.
inline Float4 load4(const float* values) {
  Float4 result;
  std::memcpy(&result, values, sizeof result);
  return result;
}

inline void store3(Float4 rgb, float* texel) {
  std::memcpy(texel, &rgb, 3 * sizeof(float));
}

inline Float4 splat(float value) {
  return Float4{value, value, value, value};
}
/// Both give `b` where `a` is NaN.
#ifdef __SSE__
inline Float4 min4(Float4 a, Float4 b) {
  return _mm_min_ps(a, b);
}
inline Float4 max4(Float4 a, Float4 b) {
  return _mm_max_ps(a, b);
}
#else
inline Float4 min4(Float4 a, Float4 b) {
  return a < b ? a : b;
}
inline Float4 max4(Float4 a, Float4 b) {
  return a > b ? a : b;
}
#endif
inline Float4 abs4(Float4 v) {
  return max4(v, -v);
}
inline float sum3(Float4 v) {
  return v[0] + v[1] + v[2];
}
inline float dot3(Float4 a, Float4 b) {
  return sum3(a * b);
}
inline float max3(Float4 v) {
  return max4(max4(v, __builtin_shufflevector(v, v, 1, 1, 1, 1)),
              __builtin_shufflevector(v, v, 2, 2, 2, 2))[0];
}
inline Float4 sqrt4(Float4 v) {
#ifdef __SSE__
  return _mm_sqrt_ps(v);
#else
  return Float4{std::sqrt(v[0]), std::sqrt(v[1]), std::sqrt(v[2]), std::sqrt(v[3])};
#endif
}

inline std::array<Float4, 4> transpose(Float4 a, Float4 b, Float4 c, Float4 d) {
  const Float4 ab_low = __builtin_shufflevector(a, b, 0, 4, 1, 5);
  const Float4 cd_low = __builtin_shufflevector(c, d, 0, 4, 1, 5);
  const Float4 ab_high = __builtin_shufflevector(a, b, 2, 6, 3, 7);
  const Float4 cd_high = __builtin_shufflevector(c, d, 2, 6, 3, 7);
  return {__builtin_shufflevector(ab_low, cd_low, 0, 1, 4, 5),
          __builtin_shufflevector(ab_low, cd_low, 2, 3, 6, 7),
          __builtin_shufflevector(ab_high, cd_high, 0, 1, 4, 5),
          __builtin_shufflevector(ab_high, cd_high, 2, 3, 6, 7)};
}

}  // namespace pbrbake
