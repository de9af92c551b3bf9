// The tone mapper y = scale * x / (x + knee). It includes the display's curve, so its result is
// written without sRGB encoding.

#ifndef PBR_TONE_GLSL
#define PBR_TONE_GLSL

// These take light from 0 to 8 to display values from 0 to 1.
#define PBR_TONE_SCALE 1.0275
#define PBR_TONE_KNEE 0.22

float3 pbr_tone_map(float3 light, float scale, float knee) {
  float3 x = max(light, 0.0);
  return min(scale * x / (x + knee), 1.0);
}

// The light that is shown as `display`, as in `pbrbake sky`. The scale is above 1.
float3 pbr_inverse_tone_map(float3 display, float scale, float knee) {
  return knee * display / (scale - display);
}

#endif
