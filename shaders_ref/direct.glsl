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

#endif
