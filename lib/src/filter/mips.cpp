#include <algorithm>

#include "core/alpha.h"
#include "core/colour.h"
#include "core/parallel.h"
#include "filter/scaling.h"
#include "pbrbake/texture.h"
#include "sphere/resample.h"
#include "sphere/stack.h"

namespace pbrbake {
namespace {

Image halved_on_sphere(Shape shape, const Image& image, const Extent& to, bool weigh_by_alpha,
                       const Context& context) {
  const ResampleTarget target = {shape, to.width, to.height};
  if (!weigh_by_alpha) return resample(shape, image, target, context);
  Image half = resample(shape, multiplied_by_alpha(image, false), target, context);
  divide_by_alpha(half, std::ranges::max(image.values()), context);
  return half;
}

/// A GPU's filter mixes in the colour of texels whose alpha is 0. So each gets that of its visible
/// neighbours, or else of the next level, which must have been filled already.
void fill_holes(Image& image, const Extent& extent, const Image* next, Border border,
                const Context& context) {
  const Extent small = extent.from_level(1);
  const auto scaled = [](int at, int from, int to) {
    return static_cast<int>(1LL * at * to / from);
  };
  const Image source = image;
  parallel_texels(context, image.width(), image.height(), [&](int x, int row) {
    if (load_rgba(source, x, row)[3] > 0) return;
    const int y = row % extent.height;
    Float4 sum{};
    float total = 0;
    for (int i = 0; i < 9; ++i) {
      const Float4 texel = load_rgba(source, within_border(x + i % 3 - 1, extent.width, border),
                                     row - y + within_border(y + i / 3 - 1, extent.height, border));
      if (!(texel[3] > 0)) continue;
      total += texel[3];
      sum += (texel - sum) * (texel[3] / total);
    }
    if (total == 0 && next == nullptr) return;
    if (total == 0) {
      const int picture = scaled(row / extent.height, extent.pictures(0), small.pictures(0));
      sum = load_rgba(*next, scaled(x, extent.width, small.width),
                      picture * small.height + scaled(y, extent.height, small.height));
    }
    sum[3] = 0;
    store_rgba(sum, image.texel(x, row), image.channels());
  });
}

}  // namespace

Texture with_mips(Texture texture, const MipOptions& options, const Context& context) {
  const Extent extent = extent_of(texture);
  const Shape shape = texture.shape;
  if (texture.layers > 0 && shape != Shape::flat) {
    return map_layers(texture,
                      [&](Texture cube) { return with_mips(std::move(cube), options, context); });
  }
  std::vector<Image>& levels = texture.levels;
  levels.resize(1);
  texture.recipe.reset();
  const bool weigh = options.weigh_by_alpha == true && has_alpha(levels[0].channels());
  const NormalRepair normals(texture);
  for (int level = 1; level < extent.full_levels(); ++level) {
    const Extent to = extent.from_level(level);
    levels.push_back(
        shape == Shape::flat
            ? scaled_level(levels.back(), extent.from_level(level - 1), to, options, context)
            : halved_on_sphere(shape, levels.back(), to, weigh, context));
  }
  for (int level = extent.full_levels() - 1; level > 0 && weigh; --level) {
    fill_holes(levels[level], extent.from_level(level),
               level + 1 < extent.full_levels() ? &levels[level + 1] : nullptr, options.border,
               context);
  }
  // Normals get unit length last, so that every level averages the original vectors.
  normals.finish(texture, 1);
  return texture;
}

}  // namespace pbrbake
