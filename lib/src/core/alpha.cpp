#include "core/alpha.h"

#include <algorithm>
#include <atomic>
#include <mutex>

#include "core/colour.h"
#include "core/parallel.h"

namespace pbrbake {

AlphaUse alpha_use(const Image& image, const Context& context) {
  const int channels = image.channels();
  if (!has_alpha(channels)) return {.visible = true};
  AlphaUse all;
  std::mutex mutex;
  parallel_rows(context, image.width(), image.height(), [&](int first, int end) {
    Float4 least = splat(1);
    Float4 most{};
    Float4 most_hidden{};
    for (const float* at = image.texel(0, first); at < image.texel(0, end); at += channels) {
      const Float4 texel = load_rgba(at, channels);
      least = min4(texel, least);
      most = max4(texel, most);
      if (texel[3] <= 0) most_hidden = max4(texel, most_hidden);
    }
    const std::scoped_lock lock(mutex);
    all.translucent |= least[3] < nearly_opaque;
    all.visible |= most[3] > 0;
    all.hidden_colour |= max3(most_hidden) > 0;
    all.bright |= max3(most) > 1;
  });
  return all;
}

Image without_alpha(const Image& image) {
  const int colours = colour_channels(image.channels());
  Image result(image.width(), image.height(), colours);
  float* to = result.values().data();
  for (std::size_t at = 0; at < image.values().size(); at += image.channels())
    to = std::copy_n(&image.values()[at], colours, to);
  return result;
}

long long divide_by_alpha(Image& image, float ceiling, const Context& context) {
  constexpr float block_noise = 0.15F;
  const int channels = image.channels();
  if (!has_alpha(channels)) return 0;
  std::atomic<long long> clipped = 0;
  parallel_rows(context, image.width(), image.height(), [&](int first, int end) {
    for (float* texel = image.texel(0, first); texel < image.texel(0, end); texel += channels) {
      const float alpha = texel[channels - 1];
      if (!(alpha > 0 && alpha < 1)) continue;
      if (max3(load_rgba(texel, channels)) > ceiling * alpha + block_noise) ++clipped;
      for (float& value : std::span(texel, channels - 1)) value = std::min(value / alpha, ceiling);
    }
  });
  return clipped;
}

Image multiplied_by_alpha(Image image, bool glows) {
  const std::size_t channels = image.channels();
  const std::span<float> values = image.values();
  for (std::size_t at = 0; at < values.size() && has_alpha(image.channels()); at += channels) {
    const float alpha = values[at + channels - 1];
    if (!(alpha < 1) || (glows && alpha <= 0)) continue;
    for (float& value : values.subspan(at, channels - 1)) value *= std::max(alpha, 0.0F);
  }
  return image;
}

}  // namespace pbrbake
