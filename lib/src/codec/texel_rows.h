#pragma once

#include <array>
#include <cstdint>
#include <span>

/// The conversions that most bakes run on every texel, a vector at a time.
namespace pbrbake {

/// Writes four halves for each RGB texel of an Image, as `half_from_float` does, with an alpha
/// of 1.
using HalvesFromRgb = void(std::span<const float> rgb, std::uint8_t* halves);
[[nodiscard]] HalvesFromRgb* choose_halves_from_rgb();

/// Writes RGB from the four planes of RGBE, as `rgbe_scale` has it. Up to 15 bytes past the end of
/// each plane are read.
using RgbFromRgbe = void(const std::array<const std::uint8_t*, 4>& planes, std::span<float> rgb);
[[nodiscard]] RgbFromRgbe* choose_rgb_from_rgbe();

}  // namespace pbrbake
