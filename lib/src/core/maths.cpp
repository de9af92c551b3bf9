#include "core/maths.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <numbers>

namespace pbrbake::maths::doubles {
namespace {

using std::numbers::ln2;
constexpr double half_turn = std::numbers::pi;

/// The coefficients `sign`ⁱ / (first + step·i)!, or without the factorial.
template <std::size_t Count>
constexpr std::array<double, Count> series(int first, int step, double sign, bool factorial) {
  std::array<double, Count> terms{};
  double numerator = 1;
  for (std::size_t i = 0; i < Count; ++i, numerator *= sign) {
    const int n = first + step * static_cast<int>(i);
    double denominator = std::max(n, 1);
    for (int k = 2; factorial && k < n; ++k) denominator *= k;
    terms[i] = numerator / denominator;
  }
  return terms;
}

/// The even and the odd terms are summed apart, so that a CPU can do both at once.
template <std::size_t Count>
double polynomial(const std::array<double, Count>& terms, double x) {
  static_assert(Count % 2 == 0);
  const double square = x * x;
  double even = terms[Count - 2];
  double odd = terms[Count - 1];
  for (std::size_t i = Count - 2; i > 0; i -= 2) {
    even = even * square + terms[i - 2];
    odd = odd * square + terms[i - 1];
  }
  return even + odd * x;
}

/// For less than 2⁵¹.
double nearest_whole(double x) {
  constexpr double shift = 0x1.8p52;
  return x + shift - shift;
}

/// eʳ · 2ⁿ, for r within ±0.35.
double scaled_exp(double r, double n) {
  static constexpr auto terms = series<14>(1, 1, 1, true);
  const auto two_to = [](int power) {
    return std::bit_cast<double>(static_cast<std::uint64_t>(power + 1023) << 52);
  };
  const auto whole = static_cast<int>(n);
  return (1 + r * polynomial(terms, r)) * two_to(whole / 2) * two_to(whole - whole / 2);
}

/// x = 2^power · e^rest
struct Logarithm {
  double power;
  double rest;
};

Logarithm split_log(double x) {
  static constexpr auto terms = series<10>(3, 2, 1, false);
  if (!(x > 0) || std::isinf(x)) return {x == 0 ? -HUGE_VAL : x < 0 ? NAN : x, 0};
  const bool tiny = x < 0x1p-1022;
  const auto bits = std::bit_cast<std::int64_t>(tiny ? x * 0x1p54 : x);
  // What is left lies from √½ to √2.
  const std::int64_t power = (bits - std::bit_cast<std::int64_t>(std::numbers::sqrt2 / 2)) >> 52;
  const auto left = std::bit_cast<double>(bits - power * (std::int64_t{1} << 52));
  const double s = (left - 1) / (left + 1);
  return {static_cast<double>(power - (tiny ? 54 : 0)),
          2 * s + 2 * s * (s * s) * polynomial(terms, s * s)};
}

/// The sine of x and so many quarter turns.
double turned_sine(double x, int quarters) {
  static constexpr auto sine = series<8>(3, 2, -1, true);
  static constexpr auto cosine = series<8>(2, 2, -1, true);
  if (!std::isfinite(x)) return NAN;
  // Far out, an angle is no longer exact anyway.
  if (std::abs(x) > 0x1p20) x = std::fmod(x, 2 * half_turn);
  const double n = nearest_whole(x * (2 / half_turn));
  // π/2 in three parts, of which the first two can be multiplied by n without rounding.
  const double r = x - n * 0x1.921fb544p0 - n * 0x1.0b4611a6p-34 - n * 0x1.3198a2e037073p-69;
  const int quadrant = static_cast<int>(n) + quarters;
  const double square = r * r;
  const double value = (quadrant & 1) == 0 ? r - r * square * polynomial(sine, square)
                                           : 1 - square * polynomial(cosine, square);
  return (quadrant & 2) == 0 ? value : -value;
}

/// The angle of a slope from 0 to 1.
double first_octant(double rise, double run) {
  static constexpr auto terms = series<20>(3, 2, -1, false);
  const bool steep = rise > (std::numbers::sqrt2 - 1) * run;
  const double t = steep ? (rise - run) / (rise + run) : rise / run;
  return (steep ? half_turn / 4 : 0) + (t - t * (t * t) * polynomial(terms, t * t));
}

}  // namespace

double exp(double x) {
  if (!(std::abs(x) < 760)) return x < 0 ? 0 : x * HUGE_VAL;
  const double n = nearest_whole(x / ln2);
  return scaled_exp(x - n * 0x1.62e42feep-1 - n * 0x1.a39ef35793c76p-33, n);
}

double exp2(double x) {
  if (!(std::abs(x) < 1100)) return x < 0 ? 0 : x * HUGE_VAL;
  const double n = nearest_whole(x);
  return scaled_exp((x - n) * ln2, n);
}

double log(double x) {
  const auto [power, rest] = split_log(x);
  return power * ln2 + rest;
}

double log2(double x) {
  const auto [power, rest] = split_log(x);
  return power + rest * std::numbers::log2e;
}

double log10(double x) {
  const double result = log(x) * std::numbers::log10e;
  const double whole = nearest_whole(result);
  return std::abs(result - whole) < 1e-14 && pow(10, whole) == x ? whole : result;
}

double log1p(double x) {
  const double sum = 1 + x;
  return sum == 1 || std::isinf(x) ? x : log(sum) * (x / (sum - 1));
}

double cbrt(double x) {
  if (x == 0 || !std::isfinite(x)) return x;
  const double root = std::copysign(exp2(log2(std::abs(x)) / 3), x);
  return root - (root - x / (root * root)) / 3;
}

double sin(double x) {
  return turned_sine(x, 0);
}

double cos(double x) {
  return turned_sine(x, 1);
}

double tan(double x) {
  return sin(x) / cos(x);
}

double asin(double x) {
  return atan2(x, std::sqrt((1 - x) * (1 + x)));
}

double acos(double x) {
  return atan2(std::sqrt((1 - x) * (1 + x)), x);
}

double atan(double x) {
  return atan2(x, 1);
}

double atan2(double y, double x) {
  if (std::isnan(x) || std::isnan(y)) return NAN;
  const double rise = std::abs(y);
  const double run = std::abs(x);
  double angle = rise == 0 ? 0 : half_turn / 4;
  if (rise != run)
    angle = rise < run ? first_octant(rise, run) : half_turn / 2 - first_octant(run, rise);
  return std::copysign(std::signbit(x) ? half_turn - angle : angle, y);
}

double pow(double x, double y) {
  if (y == 2) return x * x;
  if (x == 1) return 1;
  const bool whole = y == std::floor(y);
  if (whole && std::abs(y) <= 32) {
    double product = 1;
    for (auto bits = static_cast<unsigned>(std::abs(y)); bits != 0; bits /= 2, x *= x) {
      if (bits % 2 != 0) product *= x;
    }
    return y < 0 ? 1 / product : product;
  }
  const double size = exp2(y * log2(whole ? std::abs(x) : x));
  return x < 0 && std::abs(std::fmod(y, 2)) == 1 ? -size : size;
}

double hypot(double x, double y, double z) {
  const double sum = x * x + y * y + z * z;
  if (sum > 0x1p-900 && sum < 0x1p900) return std::sqrt(sum);
  // The squares were too large or too small.
  const double scale = sum > 1 ? 0x1p-600 : 0x1p600;
  return std::sqrt(x * scale * (x * scale) + y * scale * (y * scale) + z * scale * (z * scale)) /
         scale;
}

}  // namespace pbrbake::maths::doubles
