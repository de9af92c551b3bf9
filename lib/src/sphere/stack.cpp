#include "sphere/stack.h"

#include <algorithm>

#include "core/colour.h"
#include "core/report.h"
#include "core/wording.h"
#include "sphere/levels.h"

namespace pbrbake {
namespace {

void check_alike(const Texture& first, const Texture& part, std::size_t number, Stack kind) {
  const Extent wanted = extent_of(first);
  const Extent found = extent_of(part);
  if (part.depth > 0 || part.shape == Shape::panorama ||
      (kind == Stack::volume && part.shape != Shape::flat)) {
    fail(Fault::unsuitable_input,
         "input {} is {}, but an array holds pictures or cubes, and a volume holds pictures",
         number, describe_extent(part));
  }
  if (part.shape != first.shape || found.width != wanted.width || found.height != wanted.height ||
      (kind == Stack::array && found.levels != wanted.levels)) {
    fail(Fault::unsuitable_input,
         "input {} is {}, but the first is {}.\n<size>, <height> and <levels> make them alike.",
         number, describe_extent(part), describe_extent(first));
  }
  if (part.usage != first.usage) {
    fail(Fault::unsuitable_input, "input {} holds {}, but the first holds {}", number,
         name_of(part.usage), name_of(first.usage));
  }
  if (part.recipe != first.recipe) {
    fail(Fault::unsuitable_input,
         "input {} was not prefiltered as the first was.\nBake them alike.", number);
  }
}

/// That level of each part, one below the other, with the channels that any of them has.
Image stacked_level(const std::vector<Texture>& parts, std::size_t level) {
  const Image& first = parts.front().levels[level];
  long long height = 0;
  int colours = 1;
  bool alpha = false;
  for (const Texture& part : parts) {
    const Image& image = part.levels[level];
    if (image.width() != first.width())
      fail(Fault::unsuitable_input, "the inputs differ in the size of level {}", level);
    height += image.height();
    colours = std::max(colours, colour_channels(image.channels()));
    alpha |= has_alpha(image.channels());
  }
  if (height * first.width() > most_texels)
    fail(Fault::over_limit, "together, the inputs have over {} texels", most_texels);
  Image all(first.width(), static_cast<int>(height), colours + (alpha ? 1 : 0));
  float* to = all.values().data();
  for (const Texture& part : parts) {
    const Image& image = part.levels[level];
    for (std::size_t at = 0; at < image.values().size();
         at += image.channels(), to += all.channels())
      store_rgba(load_rgba(&image.values()[at], image.channels()), to, all.channels());
  }
  return all;
}

}  // namespace

Image band_of(const Image& image, int index, int count) {
  Image band(image.width(), image.height() / count, image.channels());
  std::copy_n(image.texel(0, index * band.height()), band.values().size(), band.values().begin());
  return band;
}

Texture layer_of(const Texture& texture, int index) {
  Texture layer{texture.shape, {}, texture.recipe, texture.usage, texture.glows};
  for (const Image& level : texture.levels) {
    layer.levels.push_back(band_of(level, index, std::max({texture.layers, texture.depth, 1})));
    if (texture.depth > 0) break;
  }
  return layer;
}

std::string describe_extent(const Texture& texture) {
  const Extent extent = extent_of(texture);
  const std::string size = fmt::format("{}x{}", extent.width, extent.height);
  const std::string_view kind = texture.shape == Shape::flat ? "picture" : name_of(texture.shape);
  return fmt::format("{} with {}",
                     texture.depth > 0 ? fmt::format("a {}x{} volume", size, texture.depth)
                     : texture.layers > 0
                         ? fmt::format("an array of {} of {}", counted(texture.layers, kind), size)
                         : fmt::format("a {} {}", size, kind),
                     counted(texture.levels.size(), "level"));
}

Texture stack(const std::vector<Texture>& parts, Stack kind) {
  if (parts.empty()) fail(Fault::unsuitable_input, "an array or a volume needs at least one input");
  const Texture& first = parts.front();
  Texture all{first.shape, {}, first.recipe, first.usage};
  int& count = kind == Stack::array ? all.layers : all.depth;
  for (std::size_t i = 0; i < parts.size(); ++i) {
    check_alike(first, parts[i], i + 1, kind);
    count += std::max(parts[i].layers, 1);
    all.glows |= parts[i].glows;
  }
  for (std::size_t level = 0; level < (kind == Stack::array ? first.levels.size() : 1); ++level)
    all.levels.push_back(stacked_level(parts, level));
  return all;
}

std::vector<Texture> unstack(const Texture& texture) {
  check_stack(texture);
  std::vector<Texture> layers(std::max({texture.layers, texture.depth, 1}));
  for (std::size_t i = 0; i < layers.size(); ++i)
    layers[i] = layer_of(texture, static_cast<int>(i));
  return layers;
}

}  // namespace pbrbake
