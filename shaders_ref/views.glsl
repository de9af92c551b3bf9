// View modes for checking materials in a running game. Needs tone.glsl.

#ifndef PBR_VIEWS_GLSL
#define PBR_VIEWS_GLSL

#define PBR_VIEW_LIT 0
#define PBR_VIEW_ALBEDO 1
#define PBR_VIEW_SPECULAR 2
#define PBR_VIEW_SMOOTHNESS 3
#define PBR_VIEW_TANGENT_NORMALS 4
#define PBR_VIEW_WORLD_NORMALS 5
#define PBR_VIEW_LIGHTING 6
#define PBR_VIEW_REFLECTION 7
#define PBR_VIEW_ALBEDO_RANGE 8
#define PBR_VIEW_SPECULAR_RANGE 9

// As in the overlays of `pbrbake lint`.
#define PBR_TOO_DARK (float3(0.0, 114.0, 178.0) / 255.0)
#define PBR_TOO_BRIGHT (float3(230.0, 159.0, 0.0) / 255.0)
#define PBR_BETWEEN_RANGES (float3(204.0, 121.0, 167.0) / 255.0)
#define PBR_DARK_METAL (float3(0.0, 158.0, 115.0) / 255.0)

// The thresholds of `pbrbake lint`, in sRGB codes from 0 to 255.
struct PbrRanges {
  float albedo_min;
  float albedo_max;
  float metal_albedo_max;
  float specular_min;
  float specular_max;
  float metal_min;
  // As with the strict preset. Otherwise a metal is judged by its brightest channel.
  bool metal_by_luminance;
};

// What reaches the eye from one point, after exposure.
struct PbrLight {
  // What a white albedo would reflect.
  float3 diffuse;
  float3 specular;
  float3 emitted;
};

PbrRanges pbr_default_ranges() {
  PbrRanges ranges;
  ranges.albedo_min = 32.0;
  ranges.albedo_max = 243.0;
  ranges.metal_albedo_max = 32.0;
  ranges.specular_min = 39.0;
  ranges.specular_max = 80.0;
  ranges.metal_min = 186.0;
  ranges.metal_by_luminance = false;
  return ranges;
}

// The nearest sRGB code of the luminance, or else of the brightest channel.
float pbr_code(float3 colour, bool by_luminance) {
  float value = by_luminance ? dot(colour, float3(0.2126, 0.7152, 0.0722))
                             : max(colour.r, max(colour.g, colour.b));
  return floor(255.0 * pbr_srgb_from_linear(pbr_grey(value)).r + 0.5);
}

// Grey where the albedo is in range. Any F0 above a non-metal's allows a black albedo.
float3 pbr_albedo_range(PbrSurface surface, PbrRanges ranges) {
  float albedo = pbr_code(surface.albedo, true);
  float specular = pbr_code(surface.f0, false);
  float most = specular >= ranges.metal_min ? ranges.metal_albedo_max : ranges.albedo_max;
  if (albedo > most) return PBR_TOO_BRIGHT;
  bool non_metal = specular <= ranges.specular_max && surface.metallic < 0.9;
  if (albedo < ranges.albedo_min && non_metal) return PBR_TOO_DARK;
  return pbr_grey(albedo / 255.0);
}

// Grey where F0 is a non-metal's or a metal's.
float3 pbr_specular_range(PbrSurface surface, PbrRanges ranges) {
  float specular = pbr_code(surface.f0, false);
  bool below_metals = pbr_code(surface.f0, ranges.metal_by_luminance) < ranges.metal_min;
  if (surface.metallic >= 0.9 && below_metals) return PBR_DARK_METAL;
  if (specular < ranges.specular_min) return PBR_TOO_DARK;
  if (specular > ranges.specular_max && below_metals) return PBR_BETWEEN_RANGES;
  return pbr_grey(specular / 255.0);
}

// The display value in one of the modes. `surface.normal` is in world space.
float3 pbr_view(int mode, PbrSurface surface, float3 tangent_normal, PbrLight light,
                PbrRanges ranges) {
  if (mode == PBR_VIEW_ALBEDO) return pbr_srgb_from_linear(surface.albedo);
  if (mode == PBR_VIEW_SPECULAR) return pbr_srgb_from_linear(surface.f0);
  if (mode == PBR_VIEW_SMOOTHNESS) return pbr_grey(surface.smoothness);
  if (mode == PBR_VIEW_TANGENT_NORMALS) return 0.5 * tangent_normal + 0.5;
  if (mode == PBR_VIEW_WORLD_NORMALS) return 0.5 * surface.normal + 0.5;
  if (mode == PBR_VIEW_ALBEDO_RANGE) return pbr_albedo_range(surface, ranges);
  if (mode == PBR_VIEW_SPECULAR_RANGE) return pbr_specular_range(surface, ranges);
  float3 shown = surface.albedo * light.diffuse + light.specular + light.emitted;
  // A matte grey card.
  if (mode == PBR_VIEW_LIGHTING) shown = 0.18 * light.diffuse;
  if (mode == PBR_VIEW_REFLECTION) shown = light.specular;
  return pbr_tone_map(shown, PBR_TONE_SCALE, PBR_TONE_KNEE);
}

#endif
