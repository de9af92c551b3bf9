#pragma once

#include <string>
#include "pbrbake/texture.h"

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

}  // namespace pbrbake
