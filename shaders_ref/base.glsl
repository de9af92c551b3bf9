// Goes before any other file here, and lets one source be GLSL 3.30, GLSL ES 3.00 and HLSL.
// Colours are linear unless named otherwise. n, v and l have unit length and leave the surface.

#ifndef PBR_BASE_GLSL
#define PBR_BASE_GLSL

// In HLSL, __VERSION__ is text in dxc, missing in fxc, and 500 in glslang.
#ifdef __hlsl_dx_compiler
#define PBR_HLSL
#else
#if __VERSION__ == 0 || __VERSION__ == 500
#define PBR_HLSL
#endif
#endif

#ifdef PBR_HLSL

struct PbrTexture2D { Texture2D image; SamplerState state; };
struct PbrTexture3D { Texture3D image; SamplerState state; };
struct PbrTextureCube { TextureCube image; SamplerState state; };

#define PBR_SAMPLE(map, at, lod) (map).image.SampleLevel((map).state, at, lod)
#define PBR_LERP(a, b, t) lerp(a, b, t)
#define PBR_SATURATE(x) saturate(x)

#else

#ifdef GL_ES
precision highp float;
precision highp int;
precision highp sampler2D;
precision highp sampler3D;
precision highp samplerCube;
#endif

#ifndef float3
#define float2 vec2
#define float3 vec3
#define float4 vec4
#endif

#define PbrTexture2D sampler2D
#define PbrTexture3D sampler3D
#define PbrTextureCube samplerCube

#define PBR_SAMPLE(map, at, lod) textureLod(map, at, lod)
#define PBR_LERP(a, b, t) mix(a, b, t)
#define PBR_SATURATE(x) clamp(x, 0.0, 1.0)

#endif

struct PbrSurface {
  float3 albedo;
  float3 f0;
  // From 0 to 1. GGX's perceptual roughness is one less this.
  float smoothness;
  float3 normal;
  // From a metallic map, and 0 in the specular workflow. Only the range views need it.
  float metallic;
};

// A box, or what fits in one. Its axes are at right angles and have unit length.
struct PbrBox {
  float3 centre;
  float3 x;
  float3 y;
  float3 z;
  float3 half_size;
};

// A direction along the box's axes.
float3 pbr_in_box(PbrBox box, float3 direction) {
  return float3(dot(direction, box.x), dot(direction, box.y), dot(direction, box.z));
}

float3 pbr_grey(float value) {
  return float3(value, value, value);
}

// The share of a pixel that a rectangle of `size` pixels covers, whose centre is `offset` away.
float pbr_pixel_cover(float2 offset, float2 size) {
  float2 cover = PBR_SATURATE(min(offset + 0.5, 0.5 * size) - max(offset - 0.5, -0.5 * size));
  return cover.x * cover.y;
}

// From the metallic workflow.
PbrSurface pbr_metallic_surface(float3 base_colour, float metallic, float smoothness, float3 n) {
  PbrSurface surface;
  surface.albedo = base_colour * (1.0 - metallic);
  surface.f0 = PBR_LERP(pbr_grey(0.04), base_colour, metallic);
  surface.smoothness = smoothness;
  surface.normal = n;
  surface.metallic = metallic;
  return surface;
}

float3 pbr_srgb_from_linear(float3 colour) {
  float3 c = PBR_SATURATE(colour);
  return PBR_LERP(12.92 * c, 1.055 * pow(c, pbr_grey(1.0 / 2.4)) - 0.055, step(0.0031308, c));
}

float3 pbr_linear_from_srgb(float3 srgb) {
  float3 c = PBR_SATURATE(srgb);
  return PBR_LERP(c / 12.92, pow((c + 0.055) / 1.055, pbr_grey(2.4)), step(0.04045, c));
}

#endif
