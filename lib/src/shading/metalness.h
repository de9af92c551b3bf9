#pragma once

#include "shading/model.h"

/// From the specular workflow to the metallic one.
namespace pbrbake {

/// The F0 of non-metals ends at sRGB 80.
inline constexpr float most_non_metal_f0 = 0.0803F;
/// Without any albedo it ends at sRGB 65, and more is a dark metal.
inline constexpr float most_black_non_metal_f0 = 0.053F;
/// sRGB 3.
inline constexpr float least_albedo = 0.001F;

// A base colour b and a metalness m give the albedo d = b·(1 − m) and the F0 f = 0.04·(1 − m) +
// b·m. Without b that is 0.04·m² + (d + f − 0.08)·m + 0.04 − f = 0, which is solved for the
// brightest channels.
inline float metalness(Float4 albedo, Float4 f0) {
  const float f = max3(f0);
  const float d = std::max(max3(albedo), 0.0F);
  // A dark metal has such an F0 too, but no albedo.
  if (f <= (d < least_albedo ? most_black_non_metal_f0 : most_non_metal_f0)) return 0;
  const float half_slope = (d + f) / 2 - usual_f0;
  return std::min((f - usual_f0) /
                      (half_slope + std::sqrt(half_slope * half_slope + usual_f0 * (f - usual_f0))),
                  1.0F);
}

inline Float4 base_colour_of(Float4 albedo, Float4 f0, float metal) {
  return metal > 0 ? saturate(albedo + f0 - usual_f0 * (1 - metal)) : albedo;
}

}  // namespace pbrbake
