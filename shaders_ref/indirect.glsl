// Light from baked cubes and harmonics. Sample cubes trilinearly, and across faces where the
// hardware can. gloss.glsl gives the lod.

#ifndef PBR_INDIRECT_GLSL
#define PBR_INDIRECT_GLSL

// A DXT1 texel from an sRGB texture. Float and BC6H cubes have the range scale 1.
float3 pbr_decode_range_scaled(float3 texel, float range_scale) {
  return texel * range_scale;
}

// The same where the texture cannot be created as sRGB. Filtering then darkens edges a little.
float3 pbr_decode_range_scaled_srgb(float3 texel, float range_scale) {
  return pbr_linear_from_srgb(texel) * range_scale;
}

// From a texture that is not sRGB.
float3 pbr_decode_rgbm(float4 texel, float range_scale) {
  float3 root = texel.rgb * texel.a;
  return root * root * range_scale;
}

// Where to look in a cube that was baked with --edge stretch. It is exact at a whole lod.
float3 pbr_stretch_direction(float3 direction, float size, float lod) {
  float3 extent = abs(direction);
  float3 major = step(max(extent.x, max(extent.y, extent.z)), extent);
  // On an edge, one face is chosen.
  major.y *= 1.0 - major.x;
  major.z *= 1.0 - major.x - major.y;
  return direction * PBR_LERP(pbr_grey(max(1.0 - exp2(lod) / size, 0.0)), pbr_grey(1.0), major);
}

// Fresnel for a prefiltered lobe: a rough surface gains less at grazing angles.
float3 pbr_glossy_fresnel(float3 f0, float smoothness, float n_v) {
  float grazing = 1.0 - PBR_SATURATE(n_v);
  float squared = grazing * grazing;
  return f0 + (max(pbr_grey(smoothness), f0) - f0) * (squared * squared * grazing);
}

// Specular light from a cube with a cosine lobe.
float3 pbr_indirect_blinn(PbrTextureCube cube, float range_scale, float lod, PbrSurface surface,
                          float3 v) {
  float3 texel = PBR_SAMPLE(cube, reflect(-v, surface.normal), lod).rgb;
  return pbr_decode_range_scaled(texel, range_scale) *
         pbr_glossy_fresnel(surface.f0, surface.smoothness, dot(surface.normal, v));
}

// The share of prefiltered GGX light that is reflected. The table is sampled with clamping.
float3 pbr_split_sum(PbrTexture2D table, float3 f0, float roughness, float n_v) {
  float2 terms = PBR_SAMPLE(table, float2(n_v, roughness), 0.0).rg;
  return f0 * terms.x + terms.y;
}

// Specular light from a GGX cube.
float3 pbr_indirect_ggx(PbrTextureCube cube, float range_scale, float lod, PbrTexture2D table,
                        PbrSurface surface, float3 v) {
  float3 texel = PBR_SAMPLE(cube, reflect(-v, surface.normal), lod).rgb;
  return pbr_decode_range_scaled(texel, range_scale) *
         pbr_split_sum(table, surface.f0, 1.0 - surface.smoothness, dot(surface.normal, v));
}

// Diffuse light from the first nine `coefficients` of `pbrbake irradiance`. Multiply by the albedo.
float3 pbr_harmonics(float3 c[9], float3 n) {
  float3 light = c[0] + c[1] * n.y + c[2] * n.z + c[3] * n.x + c[4] * (n.y * n.x) +
                 c[5] * (n.y * n.z) + c[6] * (3.0 * n.z * n.z - 1.0) + c[7] * (n.z * n.x) +
                 c[8] * (n.x * n.x - n.y * n.y);
  return max(light, 0.0);
}

#endif
