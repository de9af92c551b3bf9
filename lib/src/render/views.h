#pragma once

#include "pbrbake/preview.h"
#include "shading/model.h"

namespace pbrbake {

/// What reaches the eye from one point, after exposure.
struct ShadedLight {
  /// What a white albedo would reflect.
  Float4 diffuse{};
  Float4 specular{};
  Float4 emitted{};
};

inline bool shows_light(ViewMode mode) {
  return mode == ViewMode::lit || mode == ViewMode::lighting || mode == ViewMode::reflection;
}

inline bool shows_range(ViewMode mode) {
  return mode == ViewMode::albedo_range || mode == ViewMode::specular_range;
}

/// The display value, as `pbr_view` in shaders_ref/views.glsl gives it. But the range views show
/// lint's own `faults`, which are as in RangeFaults::shares.
[[nodiscard]] Float4 view_colour(ViewMode mode, const SurfacePoint& surface, Float4 tangent_normal,
                                 const ShadedLight& light, Float4 faults);

}  // namespace pbrbake
