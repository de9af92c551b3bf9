#pragma once

#include <algorithm>
#include <utility>

#include "core/maths.h"
#include "pbrbake/sky.h"
#include "platform/float4.h"

namespace pbrbake {

/// The shading model. shaders_ref has each of these for the GPU, with the reasons.

struct SurfacePoint {
  Float4 albedo{};
  Float4 f0{};
  float smoothness = 0;
  Float4 normal{};
  /// 0 in the specular workflow.
  float metallic = 0;
};

inline constexpr float usual_f0 = 0.04F;

inline float unit(float value) {
  return value > 0 ? std::min(value, 1.0F) : 0;
}

inline Float4 mix(Float4 a, Float4 b, float t) {
  return a + (b - a) * t;
}

inline Float4 normalized(Float4 v) {
  return v / std::sqrt(std::max(dot3(v, v), 1e-12F));
}

inline Float4 cross(Float4 a, Float4 b) {
  return Float4{a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0], 0};
}

/// The direction that a mirror with normal `n` shows to an eye towards `v`.
inline Float4 mirrored(Float4 v, Float4 n) {
  return n * (2 * dot3(n, v)) - v;
}

/// Rec. 709.
inline float luminance(Float4 rgb) {
  return dot3(rgb, Float4{0.2126F, 0.7152F, 0.0722F, 0});
}

inline SurfacePoint metallic_surface(Float4 base_colour, float metallic, float smoothness,
                                     Float4 n) {
  return {base_colour * (1 - metallic), mix(splat(usual_f0), base_colour, metallic), smoothness, n,
          metallic};
}

inline Float4 glossy_fresnel(Float4 f0, float smoothness, float n_v) {
  const float grazing = 1 - unit(n_v);
  return mix(f0, max4(splat(smoothness), f0), grazing * grazing * grazing * grazing * grazing);
}

inline Float4 fresnel(Float4 f0, float cosine) {
  return glossy_fresnel(f0, 1, cosine);
}

inline float area_light_power(float power, float light_size, float attenuation) {
  const float sharpness = unit(light_size * attenuation);
  return power * sharpness * sharpness;
}

inline Float4 direct_diffuse(Float4 albedo, Float4 n, Float4 l) {
  return albedo * unit(dot3(n, l));
}

inline Float4 direct_blinn(Float4 f0, float power, Float4 n, Float4 v, Float4 l) {
  const Float4 h = normalized(v + l);
  return fresnel(f0, dot3(l, h)) *
         ((power + 2) / 8 * maths::pow(std::max(dot3(n, h), 1e-6F), power) * unit(dot3(n, l)));
}

inline Float4 direct_ggx(Float4 f0, float alpha, Float4 n, Float4 v, Float4 l) {
  const Float4 h = normalized(v + l);
  const float n_l = unit(dot3(n, l));
  const float n_v = std::max(dot3(n, v), 1e-4F);
  const float aa = alpha * alpha;
  const float spread = aa + dot3(cross(n, h), cross(n, h)) * (1 - aa);
  const auto smith = [aa](float c) { return std::sqrt(c * c * (1 - aa) + aa); };
  return fresnel(f0, dot3(l, h)) *
         (aa * n_l / (2 * spread * spread * (n_l * smith(n_v) + n_v * smith(n_l))));
}

/// The share of prefiltered GGX light that is reflected, by a BRDF table of at least 2×2.
inline Float4 split_sum(const Image& table, Float4 f0, float roughness, float n_v) {
  const auto place = [size = table.width()](float at) {
    const float texels = unit(at) * static_cast<float>(size) - 0.5F;
    const int first = std::clamp(static_cast<int>(texels), 0, size - 2);
    return std::pair(first, unit(texels - static_cast<float>(first)));
  };
  const auto [x, across] = place(n_v);
  const auto [y, down] = place(roughness);
  const Float4 terms =
      mix(mix(load4(table.texel(x, y)), load4(table.texel(x + 1, y)), across),
          mix(load4(table.texel(x, y + 1)), load4(table.texel(x + 1, y + 1)), across), down);
  return f0 * terms[0] + terms[1];
}

inline Float4 tone_map(Float4 light, const ToneMapper& mapper = {}) {
  const Float4 x = max4(light, Float4{});
  return min4(static_cast<float>(mapper.scale) * x / (x + static_cast<float>(mapper.knee)),
              splat(1));
}

}  // namespace pbrbake
