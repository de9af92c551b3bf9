// Ripples and falling rain, from the textures of `pbrbake rain`. They are not sRGB. `rain` runs from
// 0 for none to 1, and `time` is in seconds.

#ifndef PBR_RAIN_GLSL
#define PBR_RAIN_GLSL

// One layer's lean of the normal, from a texel of the ripple texture.
float2 pbr_ripple_layer(float4 texel, float time, float weight) {
  float age = texel.a + time - floor(texel.a + time);
  float wave = sin(3.14159265 * clamp(9.0 * (age - 1.0 + texel.r), 0.0, 3.0));
  return (2.0 * texel.gb - 1.0) * (0.35 * texel.r * PBR_SATURATE(0.2 + 0.8 * weight - age) * wave);
}

// The normal of standing water in tangent space, with green up. It repeats each second. Pass it to
// pbr_wet as `water_normal`, and it shows only where water stands. The texture repeats.
float3 pbr_ripple_normal(PbrTexture2D ripples, float2 uv, float time, float rain) {
  float2 lean = float2(0.0, 0.0);
  for (int i = 0; i < 4; ++i) {
    float layer = float(i);
    float weight = PBR_SATURATE(4.0 * rain - layer);
    float4 texel = PBR_SAMPLE(ripples, uv + layer * float2(0.375, 0.625 + 0.125 * layer), 0.0);
    lean += weight * pbr_ripple_layer(texel, time + 0.3 * layer, weight);
  }
  return normalize(float3(lean, 1.0));
}

// The top-down depth map, as `pbrbake info` prints it. It is sampled with clamping.
struct PbrRainMap {
  float3 origin;
  float spacing;
  float2 size;
};

// 1 under the open sky, and 0 from one texel's width below any cover. Beyond the map, it is 1.
float pbr_rain_exposure(PbrTexture2D depths, PbrRainMap map, float3 position) {
  float2 uv = ((position.xz - map.origin.xz) / map.spacing + 0.5) / map.size;
  if (min(uv.x, uv.y) < 0.0 || max(uv.x, uv.y) > 1.0) return 1.0;
  float below = map.origin.y - PBR_SAMPLE(depths, uv, 0.0).r - position.y;
  return PBR_SATURATE(1.0 - below / map.spacing);
}

// The streaks of one of four layers, from 0 for the nearest, at the cylinder's `uv`. Further layers are
// finer and seem slower, and each sways. Only streaks brighter than 1 - rain show. The texture repeats.
float pbr_rain_layer(PbrTexture2D streaks, float2 uv, float layer, float time, float rain) {
  // Leaning, unlike turning, keeps the cylinder's seam closed.
  float lean = 0.03 * sin(0.7 * time + 2.0 * layer);
  float2 at = float2(uv.x + lean * (uv.y - 0.5), uv.y) * float2(4.0, 2.0) * (layer + 1.0);
  float texel = PBR_SAMPLE(streaks, at + float2(0.37 * layer, -(3.0 + 0.4 * layer) * time), 0.0).r;
  return texel * PBR_SATURATE((texel - 1.0 + rain) * 8.0);
}

// All four layers at the distances `ranges` along a ray from the eye. Each is hidden by the scene, and
// under cover. Multiply by the colour of the light, and add.
float pbr_rain(PbrTexture2D streaks, PbrTexture2D depths, PbrRainMap map, float2 uv, float3 eye,
               float3 ray, float scene_distance, float4 ranges, float time, float rain) {
  float sum = 0.0;
  for (int i = 0; i < 4; ++i) {
    float before_scene = PBR_SATURATE(4.0 * (scene_distance / ranges[i] - 1.0));
    sum += pbr_rain_layer(streaks, uv, float(i), time, rain) * before_scene *
           pbr_rain_exposure(depths, map, eye + ray * ranges[i]) / float(i + 1);
  }
  // The cones fade towards their tips.
  return sum * PBR_SATURATE(4.0 * min(uv.y, 1.0 - uv.y));
}

#endif
