#pragma once

#include "pbrbake/texture.h"

namespace pbrbake {

/// The most texels that an image may have, whether read or made: 32768×16384.
inline constexpr long long max_texels = 1LL << 29;

/// The number of levels from `size` down to 1.
[[nodiscard]] int full_level_count(int size);

/// The height of one face of a cube, or of any other image.
inline int face_height(Shape shape, const Image& image) {
  return shape == Shape::cube ? image.width() : image.height();
}

/// Throws Error if `image` cannot be a level of this shape.
void check_level(Shape shape, const Image& image);

/// Throws Error if a texture that a program put together has no level, or an impossible one.
void check_texture(const Texture& texture);

}  // namespace pbrbake
