#pragma once

#include "material/loader.h"
#include "pbrbake/bake_material.h"
#include "pbrbake/image.h"

namespace pbrbake {

/// One map of a material as linear floats, apart from the file that it came in.
struct Layer {
  /// RGB or one value. Only an albedo has alpha.
  Image image;
  /// The map that it came from, or was mostly made of. The output takes that map's name and format.
  const MapView* origin = nullptr;
  /// Its values differ from those in its file, if only by a factor.
  bool changed = false;
  /// A conversion or water has changed its values.
  bool edited = false;
  bool wet = false;

  [[nodiscard]] Size size() const { return {image.width(), image.height()}; }
  /// As Texture::bits.
  [[nodiscard]] int bits() const {
    return origin->raster ? 8 << static_cast<int>(origin->raster->depth) : 8;
  }
  /// The texel under one of another grid, as RGBA.
  [[nodiscard]] Float4 at(Size grid, int x, int y) const {
    return load_rgba(image, nearest_index(x, grid.width, image.width()),
                     nearest_index(y, grid.height, image.height()));
  }
};

using Layers = std::map<Role, Layer>;

/// An image made in parallel. `texel(x, y)` gives RGBA, of which the first `channels` are kept.
template <typename Texel>
Image paint_image(Size size, int channels, const Context& context, Texel texel) {
  Image image(size.width, size.height, channels);
  parallel_rows(context, size.width, size.height, [&](int first, int end) {
    for (int y = first; y < end; ++y) {
      for (int x = 0; x < size.width; ++x) {
        const Float4 value = texel(x, y);
        for (int c = 0; c < channels; ++c) image.texel(x, y)[c] = value[c];
      }
    }
  });
  return image;
}

/// With the factors applied.
[[nodiscard]] Layers layers_of(const LoadedMaterial& material, const Context& context);

/// Whether it stands for a factor of a model, and for no picture.
inline bool is_factor(const Layer& layer) {
  return !layer.origin->raster && layer.size().texels() == 1;
}

/// These leave the layers alone if they are already as asked, or if the map to convert is missing.
void to_workflow(Layers& layers, Workflow workflow, const Context& context);
void to_gloss(Layers& layers, Gloss from, Gloss to);
void flip_green(Layers& layers);

/// Lowers the gloss in one channel of each level by the spread of the normals under each of its
/// texels.
void apply_toksvig(Texture& texture, int channel, Gloss gloss, const Image& normals,
                   const Context& context);

}  // namespace pbrbake
