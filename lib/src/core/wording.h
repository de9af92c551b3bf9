#pragma once

#include <span>
#include <string>

/// Parts of messages.
namespace pbrbake {

/// "1 file", "2 files"
[[nodiscard]] std::string counted(std::size_t count, std::string_view thing);

/// "a, b or c"
[[nodiscard]] std::string one_of(std::span<const std::string_view> words);

/// The advice "Did you mean 'size'?" if `word` looks like a typo for one of `known`, and otherwise
/// nothing.
[[nodiscard]] std::string did_you_mean(std::string_view word,
                                       std::span<const std::string_view> known,
                                       std::string_view prefix = "");

}  // namespace pbrbake
