#include "filter/mips.h"

#include <algorithm>

#include "core/alpha.h"
#include "core/colour.h"
#include "core/parallel.h"
#include "filter/scaling.h"
#include "sphere/normals.h"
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

bool weighs(const Texture& texture, const MipOptions& options) {
  return options.weigh_by_alpha == true && has_alpha(texture.levels[0].channels());
}

/// Gives a texture of one level `count` levels, and fills the holes of those from `first_filled`
/// on.
void add_levels(Texture& texture, int count, int first_filled, const MipOptions& options,
                const Context& context) {
  const Extent extent = extent_of(texture);
  std::vector<Image>& levels = texture.levels;
  const bool weigh = weighs(texture, options);
  for (int level = 1; level < count; ++level) {
    const Extent to = extent.from_level(level);
    levels.push_back(
        texture.shape == Shape::flat
            ? scaled_level(levels.back(), extent.from_level(level - 1), to, options, context)
            : halved_on_sphere(texture.shape, levels.back(), to, weigh, context));
  }
  for (int level = count - 1; level >= first_filled && weigh; --level) {
    fill_holes(levels[level], extent.from_level(level),
               level + 1 < count ? &levels[level + 1] : nullptr, options.border, context);
  }
}

}  // namespace

void add_first_mips(Texture& texture, int count, const MipOptions& options,
                    const Context& context) {
  add_levels(texture, count, count, options, context);
}

void finish_mip(Texture& texture, int level, const MipOptions& options, const Context& context) {
  if (weighs(texture, options)) {
    fill_holes(texture.levels[level], extent_of(texture).from_level(level),
               &texture.levels.at(level + 1), options.border, context);
  }
  if (texture.usage == Usage::normal) renormalise(texture.levels[level]);
}

void add_last_mips(Texture& texture, const MipOptions& options, const Context& context) {
  const int count = extent_of(texture).full_levels();
  add_levels(texture, count, 0, options, context);
  if (texture.usage == Usage::normal) std::ranges::for_each(texture.levels, renormalise);
}

Texture with_mips(Texture texture, const MipOptions& options, const Context& context) {
  const int count = extent_of(texture).full_levels();
  const Shape shape = texture.shape;
  if (texture.layers > 0 && shape != Shape::flat) {
    return map_layers(texture,
                      [&](Texture cube) { return with_mips(std::move(cube), options, context); });
  }
  texture.levels.resize(1);
  texture.recipe.reset();
  const NormalRepair normals(texture);
  add_levels(texture, count, 1, options, context);
  // Normals get unit length last, so that every level averages the original vectors.
  normals.finish(texture, 1);
  return texture;
}

}  // namespace pbrbake
