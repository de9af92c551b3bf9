#include "sphere/levels.h"

#include <bit>

#include "core/report.h"

namespace pbrbake {

int full_level_count(int size) {
  return static_cast<int>(std::bit_width(static_cast<unsigned>(size)));
}

void check_level(Shape shape, const Image& image, int count) {
  if (image.values().empty()) fail(Fault::unsuitable_input, "the image is empty");
  if (shape != Shape::flat && image.channels() < 3) {
    fail(Fault::unsuitable_input, "a {} needs 3 or 4 channels, but the image has {}",
         name_of(shape), image.channels());
  }
  if (shape == Shape::cube && image.height() != 1LL * face_count * count * image.width()) {
    fail(Fault::unsuitable_input, "a cube needs six stacked square faces, but the image is {}x{}",
         image.width(), image.height());
  }
  if (image.height() % count != 0) {
    fail(Fault::unsuitable_input, "an image of {} rows cannot be {} layers or slices",
         image.height(), count);
  }
}

void check_stack(const Texture& texture) {
  if (texture.levels.empty()) fail(Fault::unsuitable_input, "the texture has no levels");
  if (texture.layers < 0 || texture.depth < 0 ||
      (texture.layers > 0 && texture.shape == Shape::panorama) ||
      (texture.depth > 0 && (texture.layers > 0 || texture.shape != Shape::flat)))
    fail(Fault::unsuitable_input, "an array holds pictures or cubes, and a volume holds pictures");
  int slices = texture.depth;
  for (const Image& level : texture.levels) {
    check_level(texture.shape, level, std::max({texture.layers, slices, 1}));
    slices /= 2;
  }
}

void check_texture(const Texture& texture) {
  check_stack(texture);
  if (is_stack(texture)) {
    fail(Fault::unsuitable_input,
         "one picture or cube is needed here, and not an array or a volume");
  }
}

Extent extent_of(const Texture& texture) {
  return TextureView(texture).extent();
}

Extent TextureView::extent() const {
  Extent extent{
      levels.front()->width(), 0, shape == Shape::cube ? face_count : 1, count(), layers, depth};
  extent.height = levels.front()->height() / extent.pictures(0);
  return extent;
}

TextureView::TextureView(const Texture& texture)
    : shape(texture.shape),
      usage(texture.usage),
      glows(texture.glows),
      layers(texture.layers),
      depth(texture.depth),
      recipe(texture.recipe) {
  check_stack(texture);
  for (const Image& level : texture.levels) levels.push_back(&level);
}

TextureView::TextureView(const MipChain& chain) : recipe(chain.recipe) {
  if (chain.levels.empty()) fail(Fault::unsuitable_input, "the chain has no levels");
  for (const Cubemap& level : chain.levels) levels.push_back(&level.image());
}

}  // namespace pbrbake
