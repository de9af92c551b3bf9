#pragma once

#include <algorithm>

#include "pbrbake/prefilter.h"
#include "pbrbake/texture.h"
#include "sphere/cube.h"

namespace pbrbake {

/// The most texels that an image may have, whether read or made.
inline constexpr long long most_texels = (1LL << 31) - 1;

/// The number of levels from `size` down to 1.
[[nodiscard]] int full_level_count(int size);

/// The width or height of a mip.
inline int level_size(int size, int level) {
  return std::max(1, size >> level);
}

/// The height of one face of a cube, or of any other image.
inline int face_height(Shape shape, const Image& image) {
  return shape == Shape::cube ? image.width() : image.height();
}

/// Throws Error if `image` cannot be a level of this shape.
void check_level(Shape shape, const Image& image);

/// Throws Error if a texture that a program put together has no level, or an impossible one.
void check_texture(const Texture& texture);

/// The levels of a Texture or of a MipChain, checked and not copied.
struct TextureView {
  explicit TextureView(const Texture& texture);
  explicit TextureView(const MipChain& chain);

  [[nodiscard]] int count() const { return static_cast<int>(levels.size()); }
  [[nodiscard]] int faces() const { return shape == Shape::cube ? face_count : 1; }
  [[nodiscard]] int width() const { return levels.front()->width(); }
  [[nodiscard]] int height() const { return face_height(shape, *levels.front()); }

  Shape shape = Shape::cube;
  Usage usage = Usage::colour;
  bool glows = false;
  std::optional<Recipe> recipe;
  std::vector<const Image*> levels;
};

}  // namespace pbrbake
