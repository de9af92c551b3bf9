#pragma once

#include <cstddef>
#include <optional>
#include <string_view>
#include <utility>

namespace pbrbake {

/// `Names<Enum>::all` spells each value of a public enum, in order, as flags, files and JSON do.
/// Files also store the values as numbers, so enums only ever grow at their end.
template <typename Enum>
struct Names;

/// Another spelling that is understood but never written. `Names<Enum>::aliases` may list some.
template <typename Enum>
using Alias = std::pair<std::string_view, Enum>;

template <typename Enum>
[[nodiscard]] constexpr std::string_view name_of(Enum value) {
  return Names<Enum>::all.at(static_cast<std::size_t>(value));
}

template <typename Enum>
[[nodiscard]] constexpr std::optional<Enum> from_name(std::string_view name) {
  for (std::size_t i = 0; i < Names<Enum>::all.size(); ++i) {
    if (Names<Enum>::all[i] == name) return static_cast<Enum>(i);
  }
  if constexpr (requires { Names<Enum>::aliases; }) {
    for (const auto& [alias, value] : Names<Enum>::aliases) {
      if (alias == name) return value;
    }
  }
  return std::nullopt;
}

}  // namespace pbrbake
