#include "render/map_sampler.h"

#include "core/maths.h"
#include "shading/model.h"

namespace pbrbake {
namespace {

/// `u` and `v` are from 0 to 1.
Float4 bilinear(const Image& image, float u, float v) {
  struct Pair {
    int first;
    int second;
    float blend;
  };
  const auto pair_at = [](float at, int size) {
    const float place = at * static_cast<float>(size) + 0.5F;
    const auto second = static_cast<int>(place);
    return Pair{second == 0 ? size - 1 : second - 1, second == size ? 0 : second,
                place - static_cast<float>(second)};
  };
  const Pair x = pair_at(u, image.width());
  const Pair y = pair_at(v, image.height());
  const auto row = [&](int at) {
    return mix(load4(image.texel(x.first, at)), load4(image.texel(x.second, at)), x.blend);
  };
  return mix(row(y.first), row(y.second), y.blend);
}

}  // namespace

MapSampler::MapSampler(Image image, const Context& context) : constant_(load4(image.texel(0, 0))) {
  Texture texture{.usage = Usage::data};
  texture.levels.push_back(std::move(image));
  levels_ = with_mips(std::move(texture), {}, context).levels;
}

Float4 MapSampler::filtered(float u, float v, float footprint) const {
  u = unit(u - std::floor(u));
  v = unit(v - std::floor(v));
  const Image& base = levels_.front();
  if (footprint == 0) {
    const auto nearest = [](float at, int size) {
      return static_cast<int>(at * static_cast<float>(size)) % size;
    };
    return load4(base.texel(nearest(u, base.width()), nearest(v, base.height())));
  }
  const float texels = footprint * static_cast<float>(std::max(base.width(), base.height()));
  if (!(texels > 1)) return bilinear(base, u, v);
  const float lod = maths::log2(texels);
  const std::size_t sharper = std::min(static_cast<std::size_t>(lod), levels_.size() - 2);
  return mix(bilinear(levels_[sharper], u, v), bilinear(levels_[sharper + 1], u, v),
             unit(lod - static_cast<float>(sharper)));
}

}  // namespace pbrbake
