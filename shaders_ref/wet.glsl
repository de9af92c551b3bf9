// Wet surfaces and puddles, as `pbrbake wet` bakes them. All amounts run from 0 to 1.

#ifndef PBR_WET_GLSL
#define PBR_WET_GLSL

// For the specular workflow, which has no metallic map.
float pbr_metalness(float3 f0) {
  return PBR_SATURATE(330.0 * (f0.r + f0.g + f0.b) - 500.0);
}

// Without a map of porosity, what is rough counts as porous.
float pbr_porosity(float smoothness) {
  return PBR_SATURATE((0.5 - smoothness) / 0.4);
}

// The depth of water that stands where the height map is low, or where it is painted.
float pbr_standing_water(float flood, float height, float painted_depth) {
  return max(min(flood, 1.0 - height), painted_depth);
}

// Water darkens and smooths a porous non-metal. Where it stands, it is all that reflects, and its
// normal is `water_normal`, in the same space as the surface's.
PbrSurface pbr_wet(PbrSurface surface, float metalness, float porosity, float wet_level,
                   float standing, float3 water_normal) {
  float loss = 0.8 * (1.0 - metalness) * porosity * PBR_SATURATE(wet_level + standing);
  PbrSurface wet = surface;
  wet.albedo = surface.albedo * (1.0 - loss);
  wet.f0 = PBR_LERP(surface.f0, pbr_grey(0.02), standing);
  wet.smoothness = 1.0 - (1.0 - surface.smoothness) * (1.0 - 0.5 * loss) * (1.0 - standing);
  wet.normal = normalize(PBR_LERP(surface.normal, water_normal, standing));
  return wet;
}

#endif
