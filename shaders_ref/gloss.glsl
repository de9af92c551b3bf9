// From smoothness to a lobe's width, and to the level of a prefiltered cube that holds that lobe.
// `levels` is the cube's number of levels, and `size` the width of its first.

#ifndef PBR_GLOSS_GLSL
#define PBR_GLOSS_GLSL

// For a cube baked with --gloss-scale and --gloss-bias.
float pbr_blinn_power_in_range(float smoothness, float gloss_scale, float gloss_bias) {
  return exp2(gloss_scale * smoothness + gloss_bias);
}

// From 2 to 2048.
float pbr_blinn_power(float smoothness) {
  return pbr_blinn_power_in_range(smoothness, 10.0, 1.0);
}

// Alpha is the square of perceptual roughness.
float pbr_ggx_alpha_from_blinn_power(float power) {
  return sqrt(2.0 / (power + 2.0));
}

// A mirror gets the power 500,000, which a float can still shade with.
float pbr_blinn_power_from_ggx_alpha(float alpha) {
  return 2.0 / max(alpha * alpha, 4e-6) - 2.0;
}

// Cosine lobes, with any gloss scale and bias.
float pbr_lod_smoothness(float smoothness, float levels) {
  return (levels - 1.0) * (1.0 - smoothness);
}

// Cosine lobes baked with --power and --drop. The drop is below 1.
float pbr_lod_power_drop(float power, float first_power, float drop) {
  return log2(power / first_power) / log2(drop);
}

// GGX, one function for each --ramp.
float pbr_lod_linear(float roughness, float levels) {
  return (levels - 1.0) * roughness;
}

float pbr_lod_filament(float roughness, float levels) {
  return (levels - 1.0) * roughness * (2.0 - roughness);
}

float pbr_lod_unity(float roughness) {
  return 6.0 * roughness * (1.7 - 0.7 * roughness);
}

float pbr_lod_babylon(float roughness, float size) {
  return 0.8 * log2(max(size * roughness * roughness, 1.0));
}

#endif
