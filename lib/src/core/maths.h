#pragma once

#include <cmath>
#include <type_traits>

/// The functions of <cmath> whose last bits differ between systems. These are made of additions,
/// multiplications, divisions and roots alone, which IEEE 754 rounds one way everywhere.
///
/// They are worked out in double precision, to within a few of its last bits. `pow` loses as many
/// more as the logarithm of its result has before the point.
namespace pbrbake::maths {

namespace doubles {
[[nodiscard]] double exp(double x);
[[nodiscard]] double exp2(double x);
[[nodiscard]] double log(double x);
[[nodiscard]] double log2(double x);
[[nodiscard]] double log10(double x);
[[nodiscard]] double log1p(double x);
[[nodiscard]] double cbrt(double x);
[[nodiscard]] double sin(double x);
[[nodiscard]] double cos(double x);
[[nodiscard]] double tan(double x);
[[nodiscard]] double asin(double x);
[[nodiscard]] double acos(double x);
[[nodiscard]] double atan(double x);
[[nodiscard]] double atan2(double y, double x);
[[nodiscard]] double pow(double x, double y);
[[nodiscard]] double hypot(double x, double y, double z = 0);
}  // namespace doubles

/// As in <cmath>, floats give a float, and any other numbers a double.
template <typename... Numbers>
using Result = std::conditional_t<(std::is_same_v<Numbers, float> && ...), float, double>;

#define PBRBAKE_FOR_ANY_NUMBERS(name)                                                       \
  template <typename... Numbers>                                                            \
  [[nodiscard]] Result<Numbers...> name(Numbers... numbers) {                               \
    return static_cast<Result<Numbers...>>(doubles::name(static_cast<double>(numbers)...)); \
  }
PBRBAKE_FOR_ANY_NUMBERS(exp)
PBRBAKE_FOR_ANY_NUMBERS(exp2)
PBRBAKE_FOR_ANY_NUMBERS(log)
PBRBAKE_FOR_ANY_NUMBERS(log2)
PBRBAKE_FOR_ANY_NUMBERS(log10)
PBRBAKE_FOR_ANY_NUMBERS(log1p)
PBRBAKE_FOR_ANY_NUMBERS(cbrt)
PBRBAKE_FOR_ANY_NUMBERS(sin)
PBRBAKE_FOR_ANY_NUMBERS(cos)
PBRBAKE_FOR_ANY_NUMBERS(tan)
PBRBAKE_FOR_ANY_NUMBERS(asin)
PBRBAKE_FOR_ANY_NUMBERS(acos)
PBRBAKE_FOR_ANY_NUMBERS(atan)
PBRBAKE_FOR_ANY_NUMBERS(atan2)
PBRBAKE_FOR_ANY_NUMBERS(pow)
PBRBAKE_FOR_ANY_NUMBERS(hypot)
#undef PBRBAKE_FOR_ANY_NUMBERS

}  // namespace pbrbake::maths
