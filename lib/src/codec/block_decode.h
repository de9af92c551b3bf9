#pragma once

#include <array>
#include <cstdint>

#include "platform/float4.h"

/// Decoders of one block each, to RGBA from 0 to 1. Inner values lie at their exact fractions, as
/// the specifications define them. Hardware and other programs round them, by less than one code.
namespace pbrbake {

using BlockTexels = std::array<Float4, 16>;

/// The colours of BC1, BC2 and BC3 are whole multiples of one over this.
inline constexpr int bc1_integer_range = 6 * 255;

[[nodiscard]] BlockTexels decode_bc1(const std::uint8_t* bytes);
[[nodiscard]] BlockTexels decode_bc2(const std::uint8_t* bytes);
[[nodiscard]] BlockTexels decode_bc3(const std::uint8_t* bytes);
[[nodiscard]] BlockTexels decode_bc4(const std::uint8_t* bytes);
[[nodiscard]] BlockTexels decode_bc5(const std::uint8_t* bytes);
/// −1 to 1 becomes 0 to 1, as in a normal map.
[[nodiscard]] BlockTexels decode_signed_bc4(const std::uint8_t* bytes);
[[nodiscard]] BlockTexels decode_signed_bc5(const std::uint8_t* bytes);
/// BC7 decodes to exact 8-bit codes. A block of the reserved mode is all zeros.
[[nodiscard]] BlockTexels decode_bc7(const std::uint8_t* bytes);

}  // namespace pbrbake
