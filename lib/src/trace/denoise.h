#pragma once

#include <span>

#include "trace/texel_map.h"

namespace pbrbake {

/// Evens out differences between linked texels that their noise explains, and leaves all others.
/// The sum of the light stays the same.
void denoise(const TexelMap& map, std::span<LitTexel> texels, const Context& context);

}  // namespace pbrbake
