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

/// Whatever a file can hold: a picture, a panorama, a cube, an array or a volume, with or without
/// mips. Functions that light or draw with a texture throw Error for an array or a volume.
struct Texture {
  Shape shape = Shape::flat;
  /// Linear values, largest level first. Panoramas and cubes are RGB or RGBA.
  std::vector<Image> levels{};
  /// Set if the levels were prefiltered.
  std::optional<Recipe> recipe{};
  Usage usage = Usage::colour;
  /// Colour under an alpha of 0 is light, as in a renderer's flames, so OpenEXR is to keep it.
  bool glows = false;
  /// Above 0, it is an array of so many pictures or cubes. In each level, they lie one below the
  /// other.
  int layers = 0;
  /// Above 0, it is a volume, whose level 0 is so many slices, one below the other. Each further
  /// level has half as many.
  int depth = 0;
  /// 8 or 16 if it was read from integers of so many bits. Jobs choose its format by that.
  int bits = 32;
};

enum class Stack { array, volume };

/// Joins pictures, cubes or arrays into an array, or pictures into a volume of one level. Throws
/// Error unless they are alike in shape, size and usage, and for an array in levels and recipe.
[[nodiscard]] Texture stack(const std::vector<Texture>& parts, Stack kind = Stack::array);

/// The layers of an array, or the slices of a volume's first level. Any other texture gives itself.
[[nodiscard]] std::vector<Texture> unstack(const Texture& texture);

struct ConvertOptions {
  /// Unset keeps the shape.
  std::optional<Shape> shape{};
  /// The width of a cube's face or of a panorama. 0 keeps the resolution: a panorama is four faces
  /// wide.
  int size = 0;
  /// How many levels to keep; 0 keeps them all.
  int levels = 0;
  Adjustment adjustment{};
  /// For a cube, as in Recipe.
  Edge edge = Edge::none;
  int edge_width = 1;
};

/// Resamples each level. A new texel is the mean of the old ones weighted by the solid angle that
/// it shares with each, so light is conserved at any size and rotation.
/// Throws Error if asked to reshape, resize or turn a flat picture: `resize` in edit.h scales one.
[[nodiscard]] Texture convert(const Texture& source, const ConvertOptions& options,
                              const Context& context = {});

/// How the texels of a flat picture make those of another size.
enum class MipFilter {
  box,       ///< The mean of the area that the new texel covers. It enlarges as `triangle` does.
  triangle,  ///< Softer.
  // These two are sharper. They never leave the range of the texels that they read.
  kaiser,
  lanczos,
};
template <>
struct Names<MipFilter> {
  static constexpr auto all =
      std::to_array<std::string_view>({"box", "triangle", "kaiser", "lanczos"});
};

/// What lies beyond the edge of a flat picture.
enum class Border { clamp, wrap };
template <>
struct Names<Border> {
  static constexpr auto all = std::to_array<std::string_view>({"clamp", "wrap"});
};

struct MipOptions {
  /// Weighs colour by alpha, so that what lies under the holes of a cut-out does not bleed. In the
  /// mips, the holes take the colour of what is near them.
  /// Unset is off, except that a job turns it on for a cut-out: colour that has transparent texels,
  /// unless the file's name says that its alpha is another map.
  std::optional<bool> weigh_by_alpha{};
  MipFilter filter = MipFilter::box;
  Border border = Border::clamp;
};

/// Replaces all levels but the first by a full chain of plain mips, at any size. Normals get unit
/// length again. A cube or a panorama is averaged by solid angle, whatever the filter.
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

/// A tone-mapped picture of all levels, each enlarged to the same size, for looking at a bake. Of
/// an array or a volume, it shows up to 12 layers or slices instead.
[[nodiscard]] Texture contact_sheet(const Texture& texture, const Context& context = {});

}  // namespace pbrbake
