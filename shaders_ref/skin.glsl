// Subsurface scattering in screen space, as in Epic's Samaritan demo. It blurs diffuse light, so
// multiply by the albedo and add the specular light afterwards. It cannot light an ear from behind.

#ifndef PBR_SKIN_GLSL
#define PBR_SKIN_GLSL

struct PbrSkin {
  // For each channel, the share of light that scatters.
  float3 colour;
  // How far it gets, in the scene's units. Its weight at the distance r is 1 - (r / radius)^2.
  float radius;
};

// `diffuse` holds diffuse light, with an alpha of 1 on skin and 0 elsewhere. `geometry` holds the
// normal, and the depth in w. Both are read at the centres of their `size` pixels, with clamping.
// `focal_pixels` is the size in pixels of one unit at depth 1. `turn`, from 0 to 1, turns the 16
// samples: change it for each pixel and each frame.
float3 pbr_scatter_in_skin(PbrSkin skin, PbrTexture2D diffuse, PbrTexture2D geometry, float2 size,
                           float2 place, float focal_pixels, float turn) {
  float4 own = PBR_SAMPLE(diffuse, place / size, 0.0);
  if (own.a <= 0.0) return own.rgb;
  float4 here = PBR_SAMPLE(geometry, place / size, 0.0);
  float reach = skin.radius * focal_pixels / here.w;
  float4 sum = 1e-3 * float4(own.rgb, 1.0);
  for (int i = 0; i < 16; ++i) {
    // A spiral by the golden angle, as dense as the weight is high.
    float angle = 6.2831853 * turn + 2.3999632 * float(i);
    float away = reach * sqrt(1.0 - sqrt(1.0 - (float(i) + 0.5) / 16.0));
    float2 uv = (floor(place + away * float2(cos(angle), sin(angle))) + 0.5) / size;
    float4 light = PBR_SAMPLE(diffuse, uv, 0.0);
    float4 there = PBR_SAMPLE(geometry, uv, 0.0);
    // Nothing comes from more than the radius in front or behind.
    float weight = light.a * PBR_SATURATE(2.0 - 2.0 * abs(there.w - here.w) / max(skin.radius, 1e-9)) *
                   PBR_SATURATE(dot(there.xyz, here.xyz));
    sum += weight * float4(light.rgb, 1.0);
  }
  return PBR_LERP(own.rgb, sum.rgb / sum.a, skin.colour * own.a);
}

#endif
