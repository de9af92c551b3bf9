#pragma once

#include <optional>
#include <string>

#include "core/input_file.h"

/// zlib's format, through libdeflate if the build has it, which is twice as fast. The two libraries
/// pack the same data into different bytes.
namespace pbrbake {

[[nodiscard]] std::string deflated(Bytes plain, int level);

/// Returns the size of the data. Unset if it is damaged, or does not fit.
[[nodiscard]] std::optional<std::size_t> inflate_into(Bytes packed, std::span<std::uint8_t> plain);

[[nodiscard]] std::uint32_t crc_of(Bytes bytes);

}  // namespace pbrbake
