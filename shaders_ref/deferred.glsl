// Deferred shading with 4x MSAA, as in Epic's Samaritan demo:
//
//   1. Draw pbr_pack_gbuffer into a G-buffer with four samples.
//   2. Pass one discards where pbr_is_edge. Elsewhere it shades sample 0, and sets the stencil.
//   3. Pass two runs where the stencil is not set, and gives the mean of all four samples.
//
// example/passes/shade.glsl has both passes. WebGL 2 cannot read single samples.

#ifndef PBR_DEFERRED_GLSL
#define PBR_DEFERRED_GLSL

// One sample, as four render targets.
struct PbrGbuffer {
  // 8-bit sRGB. Alpha is yours, as for the kind of material.
  float4 albedo;
  // 8-bit sRGB: F0, and smoothness.
  float4 specular;
  // 16-bit, from 0 to 1. A wet surface has two layers, so xy is the normal for diffuse light, and zw
  // is the one for specular light.
  float4 normals;
  // Floats: baked or emitted light, and the depth. A triangle gives all its samples the same.
  float4 light;
};

// A unit vector's place on an unfolded octahedron, from 0 to 1.
float2 pbr_pack_normal(float3 n) {
  float2 p = n.xz / (abs(n.x) + abs(n.y) + abs(n.z));
  if (n.y < 0.0) p = (1.0 - abs(p.yx)) * (2.0 * step(0.0, p) - 1.0);
  return 0.5 + 0.5 * p;
}

float3 pbr_unpack_normal(float2 stored) {
  float2 p = 2.0 * stored - 1.0;
  float up = 1.0 - abs(p.x) - abs(p.y);
  p += min(up, 0.0) * (2.0 * step(0.0, p) - 1.0);
  return normalize(float3(p.x, up, p.y));
}

// The surface's own normal is the one for specular light, as pbr_wet gives it.
PbrGbuffer pbr_pack_gbuffer(PbrSurface surface, float3 diffuse_normal, float kind, float3 light,
                            float depth) {
  PbrGbuffer stored;
  stored.albedo = float4(surface.albedo, kind);
  stored.specular = float4(surface.f0, surface.smoothness);
  stored.normals = float4(pbr_pack_normal(diffuse_normal), pbr_pack_normal(surface.normal));
  stored.light = float4(light, depth);
  return stored;
}

// The normal for diffuse light is pbr_unpack_normal(stored.normals.xy).
PbrSurface pbr_gbuffer_surface(PbrGbuffer stored) {
  PbrSurface surface;
  surface.albedo = stored.albedo.rgb;
  surface.f0 = stored.specular.rgb;
  surface.smoothness = stored.specular.a;
  surface.normal = pbr_unpack_normal(stored.normals.zw);
  surface.metallic = 0.0;
  return surface;
}

// Whether a pixel's samples differ in depth by 1 %, or visibly in normals, material or light. The
// samples of one triangle are equal, and those on a smooth mesh's inner edges are nearly so.
bool pbr_is_edge(PbrGbuffer samples[4]) {
  PbrGbuffer first = samples[0];
  bool edge = false;
  for (int i = 1; i < 4; ++i) {
    PbrGbuffer other = samples[i];
    edge = edge || abs(other.light.w - first.light.w) > 0.01 * first.light.w ||
           length(other.normals - first.normals) > 0.01 ||
           length(other.albedo - first.albedo) + length(other.specular - first.specular) > 0.02 ||
           length(other.light.rgb - first.light.rgb) > 0.05 * length(first.light.rgb);
  }
  return edge;
}

#endif
