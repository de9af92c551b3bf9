#pragma once

#include <string_view>

#include "pbrbake/image.h"

/// Moves texels within an image, and values within its texels.
namespace pbrbake {

/// Each of so many stacked pictures is turned upside down in its own place.
void flip_rows(Image& image, int pictures);
void flip_columns(Image& image);

/// Whether it is three or four of the letters r, g, b and a, or 0 or 1.
[[nodiscard]] bool is_swizzle(std::string_view order);

/// Three letters leave alpha as it is. The result is RGB if alpha becomes 1. With `srgb`, a value
/// that goes from colour to alpha or back keeps its code.
[[nodiscard]] Image swizzled(const Image& image, std::string_view order, bool srgb);

}  // namespace pbrbake
