#pragma once

#include <optional>
#include <string>

#include "core/input_file.h"

/// zlib's format, through libdeflate, which is twice as fast as zlib.
namespace pbrbake {

[[nodiscard]] std::string deflated(Bytes plain, int level);

/// Returns the size of the data. Unset if it is damaged, or does not fit.
[[nodiscard]] std::optional<std::size_t> inflate_into(Bytes packed, std::span<std::uint8_t> plain);

[[nodiscard]] std::uint32_t crc_of(Bytes bytes);

}  // namespace pbrbake
