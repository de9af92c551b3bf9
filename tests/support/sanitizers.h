#pragma once

namespace pbrbake::test {

#if defined(__SANITIZE_ADDRESS__)
inline constexpr bool with_address_sanitizer = true;
#elif defined(__clang__)
inline constexpr bool with_address_sanitizer = __has_feature(address_sanitizer);
#else
inline constexpr bool with_address_sanitizer = false;
#endif

/// `usual`, or under the sanitizers `less`, which must reach the same code. They make a test many
/// times slower, and look for faults in the code and not in its results.
template <typename Amount>
[[nodiscard]] constexpr Amount sized(const Amount& usual, const Amount& less) {
  return with_address_sanitizer ? less : usual;
}

}  // namespace pbrbake::test
