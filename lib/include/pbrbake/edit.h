#pragma once

#include <string>

#include "pbrbake/texture.h"

/// What is done to a texture before it gets its mips.
namespace pbrbake {

/// The rules apply in this order. A cube or a panorama has only a width, and keeps its proportions.
struct ResizeOptions {
  /// With one of these at 0, the proportions stay. With both, the size does.
  int width = 0;
  int height = 0;
  /// A longer side is scaled down to this, and the other in proportion. 0 is no limit.
  int max_size = 0;
  /// Each side goes to the nearest such size within `max_size`. Only one of them may be set.
  int multiple_of = 1;
  bool power_of_two = false;
  /// Reaches that size by adding texels on the right and at the bottom, as the border gives them.
  bool pad = false;
  MipOptions filtering{};
  /// The share of texels whose alpha reaches this stays as it is.
  std::optional<double> keep_coverage{};
};

/// Scales each level. If one of them has the new size already, those above it are dropped instead.
/// A volume keeps its depth, and a prefiltered cube loses its recipe.
[[nodiscard]] Texture resize(Texture texture, const ResizeOptions& options,
                             const Context& context = {});

/// These apply in this order. In colour, they act on the sRGB codes, as a paint program shows them.
struct RearrangeOptions {
  /// Turns a flat picture upside down.
  bool flip_rows = false;
  /// Turns normals from OpenGL's way to DirectX's, or back.
  bool flip_green = false;
  /// What red, green, blue and perhaps alpha become: each one of the letters rgba, or 0 or 1. Empty
  /// changes nothing. Normals become data by it.
  std::string swizzle{};
};

[[nodiscard]] Texture rearrange(Texture texture, const RearrangeOptions& options);

/// What a job does to its inputs.
struct TextureEdits {
  RearrangeOptions rearrange{};
  /// Its `filtering` is that of the mips too.
  ResizeOptions resize{};
};

}  // namespace pbrbake
