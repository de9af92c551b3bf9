#pragma once

#include <optional>
#include <unordered_set>

#include "filter/sky_texels.h"
#include "pbrbake/lights.h"

namespace pbrbake {

/// A light, and the sky as it is without it.
struct LightPatch {
  struct Texel {
    int number;
    Float4 sky;
  };
  std::vector<Texel> texels;
  DirectionalLight light;
  /// The RMS angle between all its light and its direction, in radians.
  double rms_angle = 0;
};

/// How bright the sky is some way off from a texel.
[[nodiscard]] float sky_round(const SkyTexels& texels, int centre);

/// The light that has its brightest texel at `peak`. Unset if what is there is too wide or too
/// faint to be one, or reaches into `seen`. All texels that were looked at are added to `seen`.
[[nodiscard]] std::optional<LightPatch> patch_at(SkyTexels& texels, int peak,
                                                 std::unordered_set<int>& seen);

/// A light is at least this many times as bright as the sky round it.
inline constexpr float least_light_contrast = 8;

}  // namespace pbrbake
