#pragma once

#include "pbrbake/mesh.h"

/// The data of Remember Me's rain. docs/rain.md says how it is drawn. Each function throws Error
/// for options out of range.
namespace pbrbake {

struct RainPattern {
  int size = 256;
  /// Of drops or of streaks.
  int count = 48;
  int seed = 1;
};

/// Tiling RGBA: one less the distance from a drop's centre over its radius; the direction from that
/// centre, with y up; and the drop's phase.
[[nodiscard]] Texture ripple_texture(const RainPattern& pattern, const Context& context = {});

/// The normal map that the shader makes of that texture. It repeats each second. `rain` is from 0
/// to 1.
[[nodiscard]] Texture ripple_normals(const Texture& ripples, double seconds, double rain,
                                     const Context& context = {});

/// Tiling grey streaks, whose intensities are spread evenly from 0 to 1.
[[nodiscard]] Texture streak_texture(const RainPattern& pattern);

/// The text of an .obj file: a cylinder of radius 1 and height 2 with a cone on each end, facing
/// inwards.
[[nodiscard]] std::string rain_cylinder(int segments = 32);

struct RainMapOptions {
  /// Texels along the longer side.
  int size = 256;
  /// The least x and z, and the greatest. Unset is the mesh's.
  std::optional<std::array<double, 4>> area{};
  int splashes = 256;
  int seed = 1;
};

struct Splash {
  Position position{};
  /// It points up.
  Position normal{};
};

struct RainMap {
  /// One slice, with x to the right and z down: how far below the grid's origin rain is stopped.
  Volume depths{};
  /// Spread evenly as seen from above. There are fewer than asked for only if the mesh hardly
  /// covers the area.
  std::vector<Splash> splashes{};
};

[[nodiscard]] RainMap rain_map(const Mesh& mesh, const RainMapOptions& options,
                               const Context& context = {});

struct OutlineOptions {
  /// At most, from 4 to 16.
  int vertices = 8;
  /// A texel is visible if its alpha is above this or, in an opaque picture, its brightest channel.
  double threshold = 0;
  /// The sprites across and down the picture.
  int columns = 1;
  int rows = 1;
};

/// A convex polygon of UVs, with v down. It is empty for a sprite that shows nothing.
using Outline = std::vector<std::array<double, 2>>;

/// For each sprite, row by row, a small polygon within its cell that holds all that bilinear
/// filtering can show of it.
[[nodiscard]] std::vector<Outline> sprite_outlines(const Image& sprites,
                                                   const OutlineOptions& options);

}  // namespace pbrbake
