#include "sphere/levels.h"

#include <bit>

#include "core/report.h"

namespace pbrbake {

int full_level_count(int size) {
  return static_cast<int>(std::bit_width(static_cast<unsigned>(size)));
}

void check_level(Shape shape, const Image& image) {
  if (image.values().empty()) fail("the image is empty");
  if (shape != Shape::flat && image.channels() < 3) {
    fail("a {} needs 3 or 4 channels, but the image has {}", name_of(shape), image.channels());
  }
  if (shape == Shape::cube && image.height() != 1LL * face_count * image.width()) {
    fail("a cube needs six stacked square faces, but the image is {}x{}", image.width(),
         image.height());
  }
}

void check_texture(const Texture& texture) {
  if (texture.levels.empty()) fail("the texture has no levels");
  for (const Image& level : texture.levels) check_level(texture.shape, level);
}

TextureView::TextureView(const Texture& texture)
    : shape(texture.shape), usage(texture.usage), glows(texture.glows), recipe(texture.recipe) {
  check_texture(texture);
  for (const Image& level : texture.levels) levels.push_back(&level);
}

TextureView::TextureView(const MipChain& chain) : recipe(chain.recipe) {
  if (chain.levels.empty()) fail("the chain has no levels");
  for (const Cubemap& level : chain.levels) levels.push_back(&level.image());
}

}  // namespace pbrbake
