// Punctual lights. Each result is to be multiplied by the light's colour and attenuation. The pi of
// the BRDF cancels against the light's, so a white surface that faces a light of 1 gives 1.

#ifndef PBR_DIRECT_GLSL
#define PBR_DIRECT_GLSL

// Schlick's approximation. For a microfacet, the cosine is L.H.
float3 pbr_fresnel(float3 f0, float cosine) {
  float grazing = 1.0 - PBR_SATURATE(cosine);
  float squared = grazing * grazing;
  return f0 + (1.0 - f0) * (squared * squared * grazing);
}

// Fakes an area light by widening its highlight, the more so the further away it is. The highlight
// grows as light_size * attenuation falls below 1.
float pbr_area_light_power(float power, float light_size, float attenuation) {
  float sharpness = PBR_SATURATE(light_size * attenuation);
  return power * sharpness * sharpness;
}

float3 pbr_direct_diffuse(float3 albedo, float3 n, float3 l) {
  return albedo * PBR_SATURATE(dot(n, l));
}

// The normalised Blinn microfacet lobe.
float3 pbr_direct_blinn(float3 f0, float power, float3 n, float3 v, float3 l) {
  float3 h = (v + l) / max(length(v + l), 1e-6);
  float lobe = (power + 2.0) / 8.0 * pow(max(dot(n, h), 1e-6), power);
  return pbr_fresnel(f0, dot(l, h)) * (lobe * PBR_SATURATE(dot(n, l)));
}

// GGX with height-correlated Smith masking, as in the BRDF table. Alpha is above 0.
float3 pbr_direct_ggx(float3 f0, float alpha, float3 n, float3 v, float3 l) {
  float3 h = (v + l) / max(length(v + l), 1e-6);
  float n_l = PBR_SATURATE(dot(n, l));
  float n_v = max(dot(n, v), 1e-4);
  float n_h = dot(n, h);
  float aa = alpha * alpha;
  // 1 - (N.H)^2 would cancel on a smooth surface.
  float3 across = cross(n, h);
  float spread = max(dot(across, across) + n_h * n_h * aa, aa);
  float masking = n_l * sqrt(n_v * n_v * (1.0 - aa) + aa) + n_v * sqrt(n_l * n_l * (1.0 - aa) + aa);
  return pbr_fresnel(f0, dot(l, h)) * (0.5 * aa * n_l / (spread * spread * masking));
}

// A bell curve round `centre`, whose area from -end to end is 1. It has half its height at `width`.
float pbr_bell(float x, float centre, float width, float end) {
  float rate = 1.7627 / width;
  float tail = exp(-rate * abs(x - centre));
  float area = 1.0 / (1.0 + exp(rate * (centre - end))) - 1.0 / (1.0 + exp(min(rate * (centre + end), 80.0)));
  return rate * tail / ((1.0 + tail) * (1.0 + tail) * area);
}

// A point light in a wet street, as in Epic's Samaritan demo. Unlike the functions above, it includes
// the light's fading with distance, which has no cut-off. It reflects the Fresnel term's share of the
// light at any gloss. `spread` is above 0, and it and `stretch` are as in PbrGlossyRay. To shadow it,
// multiply by pbr_field_shadow towards the light.
float3 pbr_wet_highlight(float3 f0, float spread, float stretch, float3 n, float3 v,
                         float3 to_light) {
  float3 l = normalize(to_light);
  float n_v = clamp(dot(n, v), 1e-4, 1.0);
  if (dot(n, l) <= 0.0) return pbr_grey(0.0);
  // Seen from straight above, any side will do.
  float3 side = normalize(cross(n, v + 1e-5 * float3(n.y - n.z, n.z + n.x, 1.0 - n.y)));
  float3 ahead = cross(n, side);
  // The light's angle from the normal within the plane of incidence, and its sine across that plane.
  float along = 2.0 * atan(dot(l, ahead) / (length(float2(dot(l, ahead), dot(l, n))) + dot(l, n)));
  float narrow = spread * PBR_LERP(1.0, max(n_v, 0.2), stretch);
  float lobe = pbr_bell(along, acos(n_v), spread, 1.5707963) * pbr_bell(dot(l, side), 0.0, narrow, 1.0);
  return pbr_fresnel(f0, n_v) * (3.14159265 * lobe / dot(to_light, to_light));
}

#endif
