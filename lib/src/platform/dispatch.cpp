#include "platform/dispatch.h"

#include <fmt/core.h>

#include <cstdlib>

#include "pbrbake/error.h"

namespace pbrbake {

SimdTarget best_simd_target() {
#ifdef __x86_64__
  // The features are those that Highway compiles each target with. Every CPU with the ones asked
  // for here has the few others too.
  if (!__builtin_cpu_supports("sse4.2") || !__builtin_cpu_supports("pclmul") ||
      !__builtin_cpu_supports("aes")) {
    return SimdTarget::baseline;
  }
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma") ||
      !__builtin_cpu_supports("bmi2")) {
    return SimdTarget::sse4;
  }
  if (!__builtin_cpu_supports("avx512f") || !__builtin_cpu_supports("avx512vl") ||
      !__builtin_cpu_supports("avx512dq") || !__builtin_cpu_supports("avx512bw")) {
    return SimdTarget::avx2;
  }
  return SimdTarget::avx512;
#else
  return SimdTarget::baseline;
#endif
}

SimdTarget simd_target() {
  const char* wanted = std::getenv("PBRBAKE_SIMD");
  const SimdTarget best = best_simd_target();
  if (wanted == nullptr || *wanted == '\0') return best;
  const auto target = from_name<SimdTarget>(wanted);
  if (!target || *target > best) {
    throw Error(fmt::format(
        "PBRBAKE_SIMD is '{}', but of baseline, sse4, avx2 and avx512 this CPU runs up to "
        "{}",
        wanted, name_of(best)));
  }
  return *target;
}

}  // namespace pbrbake
