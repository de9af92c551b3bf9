#pragma once

#if __has_include(<catch2/catch_all.hpp>)
#include <catch2/catch_all.hpp>
using Catch::Approx;
#else
#include <catch2/catch.hpp>
#endif

#undef near  // Catch2 includes windows.h, which defines it.

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <iostream>
#include <string>
#include <type_traits>

#include "pbrbake/error.h"
#include "support/sanitizers.h"
#include "support/skip.h"

namespace pbrbake::test {

inline auto near(double expected, double margin) {
  return Catch::Matchers::WithinAbs(expected, margin);
}

inline auto near_ratio(double expected, double share) {
  return near(expected, std::abs(expected) * share);
}

/// The larger of two errors. Unlike std::max, it does not lose a NaN.
template <typename Number>
Number worse(Number so_far, std::type_identity_t<Number> error) {
  return std::isnan(error) || error > so_far ? error : so_far;
}

/// Matches a string that has `part` in it.
inline auto says(const std::string& part) {
  return Catch::Matchers::Predicate<std::string>(
      [part](const std::string& text) { return text.find(part) != std::string::npos; },
      "contains '" + part + "'");
}

/// The message of the Error that `action` throws; empty if it throws none.
template <typename Action>
std::string error_of(Action action) {
  try {
    static_cast<void>(action());
  } catch (const Error& error) {
    return error.what();
  }
  return "";
}

}  // namespace pbrbake::test
