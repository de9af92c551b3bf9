#include "core/rearrange.h"

#include <algorithm>

#include "core/colour.h"

namespace pbrbake {
namespace {

constexpr std::string_view swizzle_sources = "rgba01";

}  // namespace

void flip_rows(Image& image, int pictures) {
  const int height = image.height() / pictures;
  for (int top = 0; top < image.height(); top += height) {
    for (int y = 0; y < height / 2; ++y) {
      std::swap_ranges(image.texel(0, top + y), image.texel(0, top + y + 1),
                       image.texel(0, top + height - 1 - y));
    }
  }
}

void flip_columns(Image& image) {
  for (int y = 0; y < image.height(); ++y) {
    for (int x = 0; x < image.width() / 2; ++x) {
      std::swap_ranges(image.texel(x, y), image.texel(x + 1, y),
                       image.texel(image.width() - 1 - x, y));
    }
  }
}

bool is_swizzle(std::string_view order) {
  return (order.size() == 3 || order.size() == 4) &&
         order.find_first_not_of(swizzle_sources) == std::string_view::npos;
}

Image swizzled(const Image& image, std::string_view order, bool srgb) {
  std::array<std::size_t, 4> sources{};
  for (std::size_t c = 0; c < 4; ++c) {
    sources.at(c) = swizzle_sources.find(c < order.size()              ? order[c]
                                         : has_alpha(image.channels()) ? 'a'
                                                                       : '1');
  }
  const auto reorder = [&](Float4 texel) {
    const std::array values = {texel[0], texel[1], texel[2], texel[3], 0.0F, 1.0F};
    for (int c = 0; c < 4; ++c) {
      texel[c] = values.at(sources.at(c));
      if (srgb && c < 3 && sources.at(c) == 3) texel[c] = static_cast<float>(srgb_decode(texel[c]));
      if (srgb && c == 3 && sources.at(c) < 3) texel[c] = static_cast<float>(srgb_encode(texel[c]));
    }
    return texel;
  };
  return swizzle_sources[sources[3]] == '1' ? map_texels<3>(image, reorder)
                                            : map_texels<4>(image, reorder);
}

}  // namespace pbrbake
