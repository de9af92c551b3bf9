#pragma once

#include <array>
#include <optional>
#include <vector>

#include "pbrbake/context.h"
#include "pbrbake/environment.h"
#include "pbrbake/recipe.h"

namespace pbrbake {

/// What the values of a texture stand for. Only colour is ever sRGB-encoded or decoded.
enum class Usage {
  colour,
  data,    ///< Roughness, height, masks and the like.
  normal,  ///< Unit vectors n, as (n + 1)/2. Alpha is data.
};
template <>
struct Names<Usage> {
  static constexpr auto all = std::to_array<std::string_view>({"colour", "data", "normal"});
  static constexpr auto aliases = std::to_array<Alias<Usage>>({{"color", Usage::colour}});
};

/// Whatever a file can hold: a picture, a panorama or a cube, with or without mips.
struct Texture {
  Shape shape = Shape::flat;
  /// Linear values, largest level first. Panoramas and cubes are RGB or RGBA.
  std::vector<Image> levels{};
  /// Set if the levels were prefiltered.
  std::optional<Recipe> recipe{};
  Usage usage = Usage::colour;
  /// Colour under an alpha of 0 is light, as in a renderer's flames, so OpenEXR is to keep it.
  bool glows = false;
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

struct MipOptions {
  /// Weighs colour by alpha, so that what lies under the holes of a cut-out does not bleed.
  bool weigh_by_alpha = false;
};

/// Replaces all levels but the first by a full chain of plain mips. Each texel is the mean of the
/// area that it covers, at any size, and normals get unit length again.
[[nodiscard]] Texture with_mips(Texture texture, const MipOptions& options = {},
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
