#pragma once

#include <algorithm>

#include "pbrbake/io.h"
#include "pbrbake/texture.h"
#include "sphere/cube.h"
#include "sphere/texel_space.h"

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

/// Throws Error if `image` cannot be a level of this shape, with `count` layers or slices.
void check_level(Shape shape, const Image& image, int count = 1);

/// Throws Error if a texture that a program put together has no level, or an impossible one.
void check_stack(const Texture& texture);
/// The same, and also if it is an array or a volume.
void check_texture(const Texture& texture);

inline bool is_stack(const Texture& texture) {
  return texture.layers > 0 || texture.depth > 0;
}

/// The size of level 0, and how many pictures each level has.
struct Extent {
  int width = 0;
  int height = 0;
  int faces = 1;
  int levels = 1;
  /// As in Texture.
  int layers = 0;
  int depth = 0;

  bool operator==(const Extent&) const = default;
  [[nodiscard]] int slices(int level) const { return level_size(depth, level); }
  /// Each face of each layer has a chain of its own.
  [[nodiscard]] int chains() const { return faces * std::max(layers, 1); }
  [[nodiscard]] int pictures(int level) const { return chains() * slices(level); }
  /// As if that level were the first.
  [[nodiscard]] Extent from_level(int level) const {
    return {level_size(width, level),     level_size(height, level), faces, levels - level, layers,
            depth > 0 ? slices(level) : 0};
  }
  [[nodiscard]] int full_levels() const {
    return full_level_count(std::max({width, height, depth}));
  }
};

[[nodiscard]] Extent extent_of(const Texture& texture);

/// The levels of a Texture or of a MipChain, checked and not copied.
struct TextureView {
  explicit TextureView(const Texture& texture);
  explicit TextureView(const MipChain& chain);

  [[nodiscard]] int count() const { return static_cast<int>(levels.size()); }
  [[nodiscard]] int width() const { return extent().width; }
  [[nodiscard]] int height() const { return extent().height; }
  [[nodiscard]] Extent extent() const;

  Shape shape = Shape::cube;
  Usage usage = Usage::colour;
  bool glows = false;
  int layers = 0;
  int depth = 0;
  std::optional<Recipe> recipe;
  /// These two are set if the one level is an atlas.
  std::optional<BakeRecord> atlas;
  std::vector<TexelSpace> atlas_tiles;
  /// The flat pictures are octahedral maps, whose texels differ in solid angle.
  bool octahedral = false;
  std::vector<const Image*> levels;
};

}  // namespace pbrbake
