// Colour grading by depth, from the 16x16x64 volume of `pbrbake grade`. Colours are display values.
// The volume is not sRGB, and is sampled with linear filtering and clamping.

#ifndef PBR_GRADING_GLSL
#define PBR_GRADING_GLSL

// One of the four tables, from 0 for the nearest.
float3 pbr_grade_layer(PbrTexture3D volume, float3 display, float layer) {
  float3 texel = 15.0 * PBR_SATURATE(display) + float3(0.5, 0.5, 0.5 + 16.0 * layer);
  return PBR_SAMPLE(volume, texel / float3(16.0, 16.0, 64.0), 0.0).rgb;
}

// `depths` and `transition` are as the command prints them. Unused layers repeat the last table, so
// this serves any number.
float3 pbr_grade(PbrTexture3D volume, float3 display, float depth, float3 depths,
                 float transition) {
  float3 fade = PBR_SATURATE((depth - depths + transition) / transition);
  float3 graded = pbr_grade_layer(volume, display, 0.0);
  graded = PBR_LERP(graded, pbr_grade_layer(volume, display, 1.0), fade.x);
  graded = PBR_LERP(graded, pbr_grade_layer(volume, display, 2.0), fade.y);
  return PBR_LERP(graded, pbr_grade_layer(volume, display, 3.0), fade.z);
}

#endif
