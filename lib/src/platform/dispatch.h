#pragma once

#include <array>
#include <string_view>

#include "pbrbake/names.h"

/// Chooses among the Highway targets at run time.
///
/// Highway's own dispatcher lives in libhwy.so, whose initialiser spends over 5 ms calibrating a
/// benchmark timer in version 1.0. So the kernels use Highway's headers alone, and are picked here.
///
/// Kernels keep to operations that IEEE 754 rounds one way (no estimated reciprocals) and never add
/// across lanes in an order that depends on their number. So all targets with fused multiply-add
/// give the same bytes.
namespace pbrbake {

enum class SimdTarget { baseline, sse4, avx2, avx512 };
template <>
struct Names<SimdTarget> {
  static constexpr auto all =
      std::to_array<std::string_view>({"baseline", "sse4", "avx2", "avx512"});
};

/// The widest target that this CPU runs.
[[nodiscard]] SimdTarget best_simd_target();

/// The best target, or the one that PBRBAKE_SIMD names. Throws Error if the CPU lacks that one.
[[nodiscard]] SimdTarget simd_target();

/// `versions` is in the order of SimdTarget, with null for any that the compiler did not build.
template <typename Function>
Function* pick_version(const std::array<Function*, 4>& versions) {
  auto index = static_cast<std::size_t>(simd_target());
  while (versions[index] == nullptr) --index;
  return versions[index];
}

}  // namespace pbrbake

/// The version of a function in HWY_NAMESPACE that is to run.
#define PBRBAKE_DISPATCH(function)                                                           \
  pick_version<decltype(HWY_STATIC_DISPATCH(function))>(                                     \
      {&HWY_STATIC_DISPATCH(function), HWY_CHOOSE_SSE4(function), HWY_CHOOSE_AVX2(function), \
       HWY_CHOOSE_AVX3(function)})

/// Defines `pbrbake::chooser()`, which returns that version. Use it outside any namespace.
#define PBRBAKE_DEFINE_CHOOSER(chooser, function)   \
  decltype(pbrbake::chooser()) pbrbake::chooser() { \
    return PBRBAKE_DISPATCH(function);              \
  }
