#include "core/maths.h"

#include <cfloat>

#include "support/catch.h"

namespace pbrbake::test {
namespace {

/// The worst relative difference from the system's function, in units of the last place.
template <typename Ours, typename Theirs>
double worst_error(Ours ours, Theirs theirs, double from, double to) {
  constexpr int steps = 20011;
  double worst = 0;
  for (int i = 0; i <= steps; ++i) {
    const double x = from + (to - from) * i / steps;
    const double error =
        std::abs(ours(x) - theirs(x)) / std::max(std::abs(theirs(x)), DBL_MIN) / DBL_EPSILON;
    worst = worse(worst, error);
  }
  return worst;
}

#define WORST(call, from, to) \
  worst_error([](double x) { return maths::call; }, [](double x) { return std::call; }, from, to)

TEST_CASE("our elementary functions agree with the system's") {
  CHECK(WORST(exp(x), -700, 700) < 3);
  CHECK(WORST(exp2(x), -1000, 1000) < 3);
  CHECK(WORST(log(x), 1e-9, 5) < 3);
  CHECK(WORST(log2(x), 1e-310, 1e-300) < 3);
  CHECK(WORST(log10(x), 0.5, 1e6) < 3);
  CHECK(WORST(log1p(x), -1e-3, 1e-3) < 4);
  CHECK(WORST(cbrt(x), -50, 1000) < 4);
  CHECK(WORST(sin(x), -100, 100) < 3);
  CHECK(WORST(cos(x), -100, 100) < 3);
  CHECK(WORST(tan(x), -1.57, 1.57) < 4);
  CHECK(WORST(asin(x), -1, 1) < 4);
  CHECK(WORST(acos(x), -1, 1) < 4);
  CHECK(WORST(atan(x), -30, 30) < 3);
  CHECK(WORST(atan2(0.3, x), -3, 3) < 3);
  CHECK(WORST(atan2(x, -0.7), -3, 3) < 3);
  CHECK(WORST(pow(x, 2.4), 1e-3, 4) < 32);
  // MinGW's pow takes a whole exponent by repeated squaring, which errs more than ours.
  CHECK(WORST(pow(0.999, x), 0.1, 8191.9) < 32);
#ifndef _WIN32
  CHECK(WORST(pow(0.999, x), 0, 8192) < 32);
#endif
  CHECK(WORST(pow(x, -5), -3, -1) < 8);
  CHECK(WORST(hypot(x, 1e200), 0, 1e201) < 3);
}

TEST_CASE(
    "our elementary functions are exact where the result is a whole number, and at their ends") {
  for (int n = -20; n <= 20; ++n) {
    CHECK(maths::exp2(n) == std::ldexp(1, n));
    CHECK(maths::log2(std::ldexp(1, n)) == n);
    CHECK(maths::cbrt(n * n * n) == n);
  }
  CHECK(maths::log10(1000) == 3);
  CHECK(maths::pow(0, 0) == 1);
  CHECK(maths::pow(0, 2.5) == 0);
  CHECK(maths::pow(-2, 33) == -0x1p33);
  CHECK(maths::exp(-HUGE_VAL) == 0);
  CHECK(maths::exp(800) == HUGE_VAL);
  CHECK(maths::log(0) == -HUGE_VAL);
  CHECK(maths::atan2(0.0, -0.0) == std::atan2(0.0, -0.0));
  CHECK(maths::hypot(0, 0) == 0);
  for (const double result :
       {maths::log(-1), maths::pow(-1, 0.5), maths::acos(1.5), maths::exp(NAN * 1.0)})
    CHECK(std::isnan(result));
}

}  // namespace
}  // namespace pbrbake::test
