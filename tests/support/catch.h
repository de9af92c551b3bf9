#pragma once

#if __has_include(<catch2/catch_all.hpp>)
#include <catch2/catch_all.hpp>
#else
#include <catch2/catch.hpp>
#endif

#undef near  // Catch2 includes windows.h, which defines it.

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <iostream>
#include <string>

#include "pbrbake/error.h"
#include "pbrbake/version.h"

namespace pbrbake::test {

#if defined(__SANITIZE_ADDRESS__)
inline constexpr bool with_address_sanitizer = true;
#elif defined(__clang__)
inline constexpr bool with_address_sanitizer = __has_feature(address_sanitizer);
#else
inline constexpr bool with_address_sanitizer = false;
#endif

/// Makes CTest report the test as skipped. Return right after it.
inline void skip(std::string_view reason) {
  std::cout << "SKIPPED: " << reason << '\n';
}

/// For a test that needs `what` of the programs that it starts. Return if it is true.
inline bool skips_on_other_systems(std::string_view what) {
  const bool other = std::getenv("PBRBAKE_TEST_SYSTEM") != nullptr;
  if (other) skip("it needs " + std::string(what));
  return other;
}

/// For a test that would take minutes there, as QEMU works out floats in software. Return if it is
/// true.
inline bool skips_under_qemu() {
  const char* system = std::getenv("PBRBAKE_TEST_SYSTEM");
  const bool emulated = system != nullptr && std::string_view(system) == "aarch64";
  if (emulated) skip("it is too slow under QEMU");
  return emulated;
}

/// For a test that needs one of the optional libraries. Return if it is true.
inline bool skips_without(std::string_view library) {
  const bool lacks = std::ranges::count(libraries(), library) == 0;
  if (lacks) skip("it needs " + std::string(library));
  return lacks;
}

inline auto near(double expected, double margin) {
  return Catch::Matchers::WithinAbs(expected, margin);
}

inline auto near_ratio(double expected, double share) {
  return near(expected, std::abs(expected) * share);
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
