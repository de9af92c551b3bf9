// The strips of `pbrbake hair`, as in Epic's Samaritan demo. With an alpha test for each sample, hair
// writes depth and needs no sorting.

#ifndef PBR_HAIR_GLSL
#define PBR_HAIR_GLSL

// Turns a strip to face the eye. `centre` and `along` are the attributes _CENTRE and _ALONG, in the
// same space as the eye. Draw both sides of the triangles.
float3 pbr_hair_vertex(float3 centre, float4 along, float3 eye) {
  float3 across = cross(along.xyz, eye - centre);
  return centre + across * (along.w / max(length(across), 1e-12));
}

// The samples of 4x MSAA that a hair covers, for gl_SampleMask or SV_Coverage. It takes them to lie
// in the standard pattern of Direct3D and Vulkan. `uv_dx` and `uv_dy` are the derivatives of `uv`.
// The strands' texture is `width` texels wide, and has its mips. GLSL 3.30 and WebGL 2 have no mask.
int pbr_hair_samples(PbrTexture2D strands, float width, float2 uv, float2 uv_dx, float2 uv_dy) {
  float4 x = float4(-0.125, 0.375, -0.375, 0.125);
  float4 y = float4(-0.375, -0.125, 0.125, 0.375);
  // Samples are a quarter of a pixel apart. A blend of two mips would not keep their coverage.
  float lod = floor(log2(max(0.25 * width * length(float2(uv_dx.x, uv_dy.x)), 1.0)));
  int mask = 0;
  for (int i = 0; i < 4; ++i) {
    if (PBR_SAMPLE(strands, uv + x[i] * uv_dx + y[i] * uv_dy, lod).a >= 0.5) mask |= 1 << i;
  }
  return mask;
}

#endif
