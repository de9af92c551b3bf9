#pragma once

#include <array>
#include <optional>
#include <vector>

#include "pbrbake/context.h"
#include "pbrbake/environment.h"
#include "pbrbake/recipe.h"

namespace pbrbake {

/// Whatever a file can hold: a picture, a panorama or a cube, with or without mips.
struct Texture {
  Shape shape = Shape::flat;
  /// Linear values, largest level first. Panoramas and cubes are RGB.
  std::vector<Image> levels{};
  /// Set if the levels were prefiltered.
  std::optional<Recipe> recipe{};
};

struct ConvertOptions {
  /// Unset keeps the shape.
  std::optional<Shape> shape{};
  /// The width of a cube's face or of a panorama. 0 keeps the resolution: a panorama is four faces
  /// wide.
  int size = 0;
  /// How many levels to keep; 0 keeps them all.
  int levels = 0;
  Adjustment adjustment{};
};

/// Resamples each level. A new texel is the mean of the old ones weighted by the solid angle that
/// it shares with each, so light is conserved at any size and rotation.
/// Throws Error if asked to reshape, resize or turn a flat picture.
[[nodiscard]] Texture convert(const Texture& source, const ConvertOptions& options,
                              const Context& context = {});

/// Figures for each of R, G and B.
struct Statistics {
  std::array<double, 3> mean{};  ///< Weighted by solid angle, unless the texture is flat.
  std::array<float, 3> min{};
  std::array<float, 3> max{};
};

[[nodiscard]] Statistics statistics(const Texture& texture, int level = 0,
                                    const Context& context = {});

/// A tone-mapped picture of all levels, each enlarged to the same size, for looking at a bake.
[[nodiscard]] Texture contact_sheet(const Texture& texture, const Context& context = {});

}  // namespace pbrbake
