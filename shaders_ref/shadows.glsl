// Shadows in reflections, as in Epic's Samaritan demo.
//
// Those of still things: draw pbr_field_shadow at half the width and height, and pbr_upsample it.
//
// Those of moving things need one ground plane:
//   1. Draw the things at pbr_mirrored positions, with a depth test. Store pbr_beyond_ground of the
//      unmirrored position, and an alpha of 1 to mark the pixel as covered.
//   2. For each pixel that they cover, draw a quad of pbr_shadow_size, and add its pbr_shadow_texel
//      into a mask, which starts at 0.
//   3. On the ground, multiply reflected light by pbr_shadow_visibility.

#ifndef PBR_SHADOWS_GLSL
#define PBR_SHADOWS_GLSL

// Bilinear upsampling that takes nothing from another surface. `geometry` holds the normal, and the
// depth in w, of each of the `size` pixels of `low`. Both are sampled with clamping. `normal` and
// `depth` are those at `uv`, and the depth is above 0.
float4 pbr_upsample(PbrTexture2D low, PbrTexture2D geometry, float2 size, float2 uv, float3 normal,
                    float depth) {
  float2 first = floor(uv * size - 0.5) + 0.5;
  float4 sum = float4(0.0, 0.0, 0.0, 0.0);
  float total = 0.0;
  for (int i = 0; i < 4; ++i) {
    float2 centre = first + float2(i % 2, i / 2);
    float2 nearness = 1.0 - abs(uv * size - centre);
    float4 there = PBR_SAMPLE(geometry, centre / size, 0.0);
    // It has no floor of 0, so that the most similar pixel wins where none is on this surface.
    float unlike = 20.0 * abs(there.w - depth) / depth + 4.0 * (1.0 - dot(there.xyz, normal));
    float weight = (nearness.x * nearness.y + 1e-4) / (1.0 + pow(clamp(unlike, 1e-3, 100.0), 8.0));
    sum += weight * PBR_SAMPLE(low, centre / size, 0.0);
    total += weight;
  }
  return sum / total;
}

// `ground` is the plane dot(ground.xyz, p) = ground.w, with a normal of unit length that points up.
float3 pbr_mirrored(float3 position, float4 ground) {
  return position - ground.xyz * (2.0 * (dot(ground.xyz, position) - ground.w));
}

// For the eye's ray that reflects off the ground and hits `position`: its length after the ground,
// its whole length, and the cosine at which it meets the ground.
float3 pbr_beyond_ground(float3 position, float3 eye, float4 ground) {
  float height = max(dot(ground.xyz, position) - ground.w, 0.0);
  float drop = height + dot(ground.xyz, eye) - ground.w;
  float whole = length(pbr_mirrored(position, ground) - eye);
  return float3(whole * height / drop, whole, drop / whole);
}

// The width and height in pixels of a covered pixel's quad, for a camera that does not roll. It is one
// pixel where the thing touches the ground. `spread` and `stretch` are as in PbrGlossyRay.
// `focal_pixels` is the size in pixels of one unit at depth 1. Draw the quad one pixel larger.
float2 pbr_shadow_size(float3 beyond, float spread, float stretch, float focal_pixels) {
  float tall = 2.0 * spread * focal_pixels * beyond.x / beyond.y;
  return max(float2(tall * PBR_LERP(1.0, max(beyond.z, 0.2), stretch), tall), 1.0);
}

// What a quad adds to the pixel that is `offset` pixels from its centre.
float2 pbr_shadow_texel(float3 beyond, float2 size, float2 offset) {
  return float2(1.0, beyond.x) * (pbr_pixel_cover(offset, size) / (size.x * size.y));
}

// The share that reaches the ground of a light `away` along the reflected ray. A light in front of the
// moving thing is not shadowed.
float pbr_shadow_visibility(float2 mask, float away) {
  return away * mask.x < mask.y ? 1.0 : 1.0 - PBR_SATURATE(mask.x);
}

#endif
