#pragma once

#include "shading/model.h"

namespace pbrbake {

/// Lagarde's model of wet surfaces: water darkens and smooths what is porous, and where it stands,
/// it is all that reflects.

/// What a fully wet and fully porous surface keeps of its albedo.
inline constexpr float wet_darkening = 0.2F;
inline constexpr float water_f0 = 0.02F;

inline float metalness_of(Float4 f0) {
  return unit(330 * sum3(f0) - 500);
}

inline float porosity_of(float smoothness) {
  return unit((0.5F - smoothness) / 0.4F);
}

inline float standing_water(float flood, float height, float painted_depth) {
  return std::max(std::min(flood, unit(1 - height)), unit(painted_depth));
}

/// What water does at one point.
struct Wetness {
  /// These two are factors.
  float albedo;
  float roughness;
  /// The depth of standing water, from 0 to 1.
  float standing;
};

/// `soaks` is the porosity times the share that is not metal.
inline Wetness wetness_of(float soaks, float level, float standing) {
  const float loss = (1 - wet_darkening) * soaks * std::min(level + standing, 1.0F);
  return {1 - loss, (1 - loss / 2) * (1 - standing), standing};
}

inline SurfacePoint wetted(const SurfacePoint& dry, const Wetness& wet, Float4 water_normal) {
  return {dry.albedo * wet.albedo, mix(dry.f0, splat(water_f0), wet.standing),
          1 - (1 - dry.smoothness) * wet.roughness,
          normalized(mix(dry.normal, water_normal, wet.standing)), dry.metallic};
}

}  // namespace pbrbake
