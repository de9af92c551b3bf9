#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace pbrbake {

inline constexpr std::size_t hash_digits = 32;

/// XXH3 of 128 bits, in hexadecimal. Caches and baselines store it.
[[nodiscard]] std::string hash_of(std::string_view bytes);
/// Empty if the file cannot be read.
[[nodiscard]] std::string hash_of_file(const std::filesystem::path& path);

}  // namespace pbrbake
