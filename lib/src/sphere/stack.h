#pragma once

#include <string>

#include "pbrbake/texture.h"

/// The parts of arrays and volumes.
namespace pbrbake {

/// One of `count` equal bands of rows.
[[nodiscard]] Image band_of(const Image& image, int index, int count);

/// One layer with its mips, or one slice of level 0.
[[nodiscard]] Texture layer_of(const Texture& texture, int index);

/// "an array of 3 cubes of 64x64 with 7 levels"
[[nodiscard]] std::string describe_extent(const Texture& texture);

/// An array of `change(layer)`.
template <typename Change>
Texture map_layers(const Texture& array, Change change) {
  std::vector<Texture> layers = unstack(array);
  for (Texture& layer : layers) layer = change(std::move(layer));
  return stack(layers);
}

}  // namespace pbrbake
