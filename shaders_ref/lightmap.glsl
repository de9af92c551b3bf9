// Light from `pbrbake lightmap`. Sample both pictures at TEXCOORD_1, bilinearly and as linear data.

#ifndef PBR_LIGHTMAP_GLSL
#define PBR_LIGHTMAP_GLSL

// Diffuse light for a surface whose normal map gives `n`. Multiply by the albedo. `mesh_normal` is
// the normal without the map, for which the light comes back unchanged. Both are in the space that
// the model was baked in.
float3 pbr_directional_lightmap(float3 light_texel, float3 direction_texel, float3 n,
                                float3 mesh_normal) {
  float3 direction = 2.0 * direction_texel - 1.0;
  return light_texel *
         (max(1.0 + dot(direction, n), 1e-4) / max(1.0 + dot(direction, mesh_normal), 1e-4));
}

#endif
