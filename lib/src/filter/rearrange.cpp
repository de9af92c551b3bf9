#include "core/rearrange.h"

#include "core/colour.h"
#include "core/report.h"
#include "pbrbake/edit.h"
#include "sphere/levels.h"

namespace pbrbake {
namespace {

void flip_green(Image& image, bool srgb) {
  if (image.channels() < 3)
    fail(Fault::unsuitable_input, "<flip-green> needs a green channel, but the picture is grey");
  for (std::size_t at = 1; at < image.values().size(); at += image.channels()) {
    float& green = image.values()[at];
    green = srgb ? static_cast<float>(srgb_decode(1 - srgb_encode(green))) : 1 - green;
  }
}

}  // namespace

Texture rearrange(Texture texture, const RearrangeOptions& options) {
  const Extent extent = extent_of(texture);
  if (options.flip_rows && texture.shape != Shape::flat) {
    fail(Fault::bad_option,
         "<flip-rows> is for flat pictures.\n<mirror> and <rotate> of convert turn a {}.",
         name_of(texture.shape));
  }
  const bool swizzles = !options.swizzle.empty();
  if (swizzles && !is_swizzle(options.swizzle)) {
    fail(Fault::bad_option,
         "<swizzle> is '{}', but must be three or four of r, g, b, a, 0 and 1, such as bgra",
         options.swizzle);
  }
  const bool srgb = texture.usage == Usage::colour;
  for (int level = 0; level < extent.levels; ++level) {
    Image& image = texture.levels[level];
    if (options.flip_rows) flip_rows(image, extent.pictures(level));
    if (options.flip_green) flip_green(image, srgb);
    if (swizzles) image = swizzled(image, options.swizzle, srgb);
  }
  if (swizzles && texture.usage == Usage::normal) texture.usage = Usage::data;
  return texture;
}

}  // namespace pbrbake
