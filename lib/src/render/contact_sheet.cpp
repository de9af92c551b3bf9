#include <algorithm>

#include "core/colour.h"
#include "core/maths.h"
#include "pbrbake/compare.h"
#include "pbrbake/texture.h"
#include "sphere/layout.h"
#include "sphere/levels.h"
#include "sphere/resample.h"
#include "sphere/stack.h"

namespace pbrbake {
namespace {

constexpr int panel_face_size = 128;
constexpr int panel_width = 4 * panel_face_size;
constexpr int gap = 16;
constexpr int max_columns = 3;
constexpr float background = 0.015F;
// The median texel is shown as this before the tone curve. A mean would follow the sun.
constexpr float median_shown_as = 0.25F;

float exposure_for(const Image& image) {
  std::vector<float> lit;
  const int step = 1 + image.width() / panel_width;
  for (int y = 0; y < image.height(); y += step) {
    for (int x = 0; x < image.width(); x += step) {
      const float brightness = sum3(load_rgba(image, x, y) / 3);
      if (brightness > 1e-30F) lit.push_back(brightness);
    }
  }
  if (lit.empty()) return 1;
  const auto median = lit.begin() + std::ssize(lit) / 2;
  std::nth_element(lit.begin(), median, lit.end());
  return median_shown_as / *median;
}

/// A level as a flat picture. One that is larger than its panel is averaged down, so that a sun
/// cannot fall between the panel's texels.
Image unfold(Shape shape, const Image& level, const Context& context) {
  if (shape == Shape::flat) return level;
  const int width = std::min(level.width(), shape == Shape::cube ? panel_face_size : panel_width);
  const int height = shape == Shape::cube ? width : std::max(1, width / 2);
  const Image small = resample(shape, level, {shape, width, height}, context);
  return shape == Shape::cube ? layout_from_faces(small, Layout::hcross) : small;
}

Float4 error_colour(Float4 error) {
  constexpr std::array<Float4, 6> decades = {
      {{0, 0, 0}, {0, 0.02F, 0.5F}, {0, 0.4F, 0.05F}, {0.9F, 0.8F, 0}, {0.9F, 0, 0}, {1, 1, 1}}};
  const float position = std::clamp(maths::log10(max3(error) + 1e-9F) + 5, 0.0F, 4.999F);
  const auto low = static_cast<std::size_t>(position);
  return decades.at(low) +
         (decades.at(low + 1) - decades.at(low)) * (position - std::floor(position));
}

/// The first level of each layer or slice, or of some that are evenly spread, as if they were
/// levels.
Texture layers_as_levels(const Texture& texture) {
  constexpr int most_panels = 12;
  const int count = std::max(texture.layers, texture.depth);
  const int shown = std::min(count, most_panels);
  Texture panels{texture.shape};
  for (long long i = 0; i < shown; ++i) {
    panels.levels.push_back(
        band_of(texture.levels.front(), static_cast<int>(i * count / shown), count));
  }
  return panels;
}

/// Lays the levels out in rows, with `show` giving the colour for each value.
template <typename Show>
Texture draw_sheet(const Texture& texture, const Context& context, Show show) {
  if (is_stack(texture)) return draw_sheet(layers_as_levels(texture), context, show);
  const int count = static_cast<int>(texture.levels.size());
  const int columns = count == 4 ? 2 : std::min(count, max_columns);
  const int rows = (count + columns - 1) / columns;
  const Image base = unfold(texture.shape, texture.levels.front(), context);
  const auto panel_height = static_cast<int>(
      std::clamp(1LL * panel_width * base.height() / base.width(), 1LL, 4LL * panel_width));

  Texture result;
  Image& sheet = result.levels.emplace_back(columns * (panel_width + gap) + gap,
                                            rows * (panel_height + gap) + gap);
  std::fill(sheet.values().begin(), sheet.values().end(), background);
  for (int level = 0; level < count; ++level) {
    const Image panel = unfold(texture.shape, texture.levels[level], context);
    const int left = gap + level % columns * (panel_width + gap);
    const int top = gap + level / columns * (panel_height + gap);
    for (int y = 0; y < panel_height; ++y) {
      for (int x = 0; x < panel_width; ++x) {
        if (texture.shape == Shape::cube && x / panel_face_size != 1 && y / panel_face_size != 1)
          continue;
        const Float4 light =
            load_rgba(panel, static_cast<int>(1LL * x * panel.width() / panel_width),
                      static_cast<int>(1LL * y * panel.height() / panel_height));
        store3(show(light), sheet.texel(left + x, top + y));
      }
    }
  }
  return result;
}

}  // namespace

Texture contact_sheet(const Texture& texture, const Context& context) {
  check_stack(texture);
  const float exposure = exposure_for(texture.levels.front());
  const auto reinhard = [&](Float4 light) { return 1 - 1 / (1 + light * exposure); };
  return draw_sheet(texture, context, reinhard);
}

Texture error_sheet(const Texture& errors, const Context& context) {
  check_stack(errors);
  return draw_sheet(errors, context, error_colour);
}

}  // namespace pbrbake
