#include "project/texel_statistics.h"

#include "core/colour.h"
#include "project/plane.h"
#include "shading/model.h"

namespace pbrbake {
namespace {

constexpr int look_side = 48;

/// As stored, from 0 to 1. Grey is spread, and a missing alpha is 1.
Float4 stored_texel(const Raster& raster, int x, int y) {
  Float4 texel = splat(1);
  raster.visit([&]<typename Value>(std::span<Value> all) {
    const Value* from =
        &all[y * raster.row_values() + static_cast<std::size_t>(x) * raster.channels];
    for (int c = 0; c < 3; ++c) texel[c] = static_cast<float>(from[raster.channels < 3 ? 0 : c]);
    texel[3] = has_alpha(raster.channels) ? from[raster.channels - 1] : full_scale<Value>;
    texel /= full_scale<Value>;
  });
  return std::isfinite(sum3(texel) + texel[3]) ? saturate(texel) : Float4{0, 0, 0, 1};
}

bool is_near_half(float value, float reach) {
  return std::abs(value - 0.5F) < reach;
}

/// `brightest` is in sRGB, from 0 to 1.
void count_brightness(TexelStatistics& seen, double brightest, float share) {
  const double code = 255 * brightest;
  seen.black += code < 4 ? share : 0;
  seen.dark += code < 40 ? share : 0;
  seen.non_metal_f0 += code > 32 && code < 88 ? share : 0;
  seen.above_non_metal_f0 += code >= 88 ? share : 0;
}

}  // namespace

bool TexelStatistics::is_normals() const {
  const float used = std::max(1 - black, 0.1F);
  return unit > 0.9F * used && is_near_half(mean[0] / used, 0.04F) &&
         is_near_half(mean[1] / used, 0.04F) && mean[2] > 0.85F * used;
}

bool TexelStatistics::is_detail() const {
  return is_near_half(mean[1], 0.06F) && is_near_half(mean[3], 0.06F) && at_ends[3] < 0.2F;
}

TexelStatistics texel_statistics(const Raster& raster) {
  const Size grid = {std::min(raster.width, look_side), std::min(raster.height, look_side)};
  const float share = 1 / static_cast<float>(grid.texels());
  TexelStatistics seen;
  // Along x and y: the alpha's slope times the normal's, and the squares of each.
  Float4 products{};
  Float4 slopes{};
  Float4 leans{};
  for (int row = 0; row < grid.height; ++row) {
    for (int column = 0; column < grid.width; ++column) {
      const int x = nearest_index(column, grid.width, raster.width);
      const int y = nearest_index(row, grid.height, raster.height);
      const Float4 texel = stored_texel(raster, x, y);
      const float chroma = max3(texel) + max3(-texel);
      const Float4 n = texel * 2 - 1;
      seen.mean += texel * share;
      seen.coloured += chroma > 0.1F ? share : 0;
      seen.vivid += chroma > 0.25F ? share : 0;
      seen.unit += n[2] > 0 && std::abs(dot3(n, n) - 1) < 0.3F ? share : 0;
      count_brightness(
          seen, raster.depth == Raster::Depth::floats ? srgb_encode(max3(texel)) : max3(texel),
          share);
      for (int c = 0; c < 4; ++c) seen.at_ends[c] += is_near_half(texel[c], 0.48F) ? 0 : share;
      if (!has_alpha(raster.channels)) continue;
      const auto alpha = [&](int dx, int dy) {
        return stored_texel(raster, std::clamp(x + dx, 0, raster.width - 1),
                            std::clamp(y + dy, 0, raster.height - 1))[3];
      };
      const Float4 slope = {alpha(1, 0) - alpha(-1, 0), alpha(0, 1) - alpha(0, -1), 0, 0};
      seen.alpha_varies |= texel[3] != stored_texel(raster, 0, 0)[3];
      products += slope * n;
      slopes += slope * slope;
      leans += n * n;
    }
  }
  const Float4 correlation = products / sqrt4(slopes * leans + 1e-12F);
  seen.alpha_as_height = (std::abs(correlation[0]) + std::abs(correlation[1])) / 2;
  return seen;
}

bool is_opaque(const Raster& raster) {
  bool opaque = true;
  if (!has_alpha(raster.channels)) return opaque;
  raster.visit([&]<typename Value>(std::span<Value> all) {
    for (std::size_t at = raster.channels - 1; at < all.size() && opaque; at += raster.channels)
      opaque = !(static_cast<float>(all[at]) < full_scale<Value>);
  });
  return opaque;
}

bool is_solid(const Raster& raster) {
  bool solid = true;
  raster.visit([&]<typename Value>(std::span<Value> values) {
    const double noise = raster.container == "jpeg" ? 1 : 0;
    const std::size_t channels = raster.channels;
    const std::size_t row = raster.row_values();
    for (std::size_t top = 0; top < values.size() && solid; top += row) {
      if (std::is_integral_v<Value> && top > 0 &&
          std::ranges::equal(values.subspan(top, row), values.first(row)))
        continue;
      for (std::size_t at = top; at < top + row; at += channels) {
        for (std::size_t c = 0; c < channels; ++c)
          solid &= std::abs(1.0 * values[at + c] - values[c]) <= noise;
      }
    }
  });
  return solid;
}

}  // namespace pbrbake
