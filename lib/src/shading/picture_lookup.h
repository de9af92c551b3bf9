#pragma once

#include <memory>

#include "core/colour.h"
#include "shading/lookups.h"

namespace pbrbake {

/// Reads these levels as a GPU does: trilinearly, and repeating or clamped.
inline Lookup lookup_in(std::vector<Image> levels, bool repeats) {
  return [all = std::make_shared<std::vector<Image>>(std::move(levels)), repeats](
             double u, double v, double lod) {
    const auto bilinear = [&](const Image& image) {
      const double x =
          (repeats ? u - std::floor(u) : std::clamp(u, 0.0, 1.0)) * image.width() - 0.5;
      const double y =
          (repeats ? v - std::floor(v) : std::clamp(v, 0.0, 1.0)) * image.height() - 0.5;
      const auto index = [&](double at, int step, int size) {
        const int plain = static_cast<int>(std::floor(at)) + step;
        return repeats ? (plain + size) % size : std::clamp(plain, 0, size - 1);
      };
      const auto row = [&](int down) {
        const int at = index(y, down, image.height());
        return mix(load_rgba(image, index(x, 0, image.width()), at),
                   load_rgba(image, index(x, 1, image.width()), at),
                   static_cast<float>(x - std::floor(x)));
      };
      return mix(row(0), row(1), static_cast<float>(y - std::floor(y)));
    };
    lod = std::clamp(lod, 0.0, static_cast<double>(all->size() - 1));
    const auto sharper = static_cast<std::size_t>(lod);
    const Float4 value = bilinear((*all)[sharper]);
    return lod > std::floor(lod) ? mix(value, bilinear((*all)[sharper + 1]),
                                       static_cast<float>(lod - std::floor(lod)))
                                 : value;
  };
}

}  // namespace pbrbake
