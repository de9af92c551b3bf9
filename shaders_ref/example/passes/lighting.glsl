// The light that leaves one sample of the G-buffer.
#include "lights.glsl"
uniform samplerCube probes[2];
uniform sampler2D sign_pictures[SIGNS], still_shadows, still_geometry, moving_shadows;
// Where the figure stands.
uniform vec3 axis;
uniform float with_probes, with_billboards, with_highlight, with_still_shadows, with_bilateral;

// The two probes of probes.toml, which share the street as their parallax box.
vec3 from_probes(vec3 position, vec3 ray, float smoothness) {
  PbrBox street = PbrBox(vec3(0, 7, -21), vec3(1, 0, 0), vec3(0, 1, 0), vec3(0, 0, 1), vec3(4.2, 7.1, 27));
  float lod = pbr_lod_smoothness(smoothness, 8.0);
  vec3 near = textureLod(probes[0], pbr_parallax_box(position, ray, vec3(0.5, 1, -7), street), lod).rgb;
  vec3 far = textureLod(probes[1], pbr_parallax_box(position, ray, vec3(0.5, 1, -24), street), lod).rgb;
  return with_probes * mix(near, far, pbr_sphere_influence(position, vec3(0.5, 1, -7), 6.0, 16.0));
}

// What the damp air glows with between the eye and a point, from the closed form for point lights.
vec3 haze(vec3 ray, float away) {
  vec3 glow = vec3(0.010, 0.019, 0.036) * (1.0 - exp(-0.025 * away));
  for (int i = 0; i < LIGHTS; ++i) {
    float nearest = dot(light_positions[i].xyz - eye, ray);
    float miss = 0.3 + distance(eye + ray * nearest, light_positions[i].xyz);
    glow += 0.0005 * light_colours[i].rgb * (atan((away - nearest) / miss) + atan(nearest / miss)) / (miss + 0.3 * miss * miss);
  }
  return glow;
}

// Leaves out diffuse light, which it gives before the albedo.
vec3 light_from(PbrGbuffer stored, vec2 pixel, out vec3 diffuse) {
  int kind = kind_of(stored);
  vec3 v = -normalize(ray_through(pixel));
  vec3 position = eye + ray_through(pixel) * stored.light.w;
  vec3 glow = haze(-v, kind == SKY ? 200.0 : distance(position, eye));
  diffuse = vec3(0);
  if (kind == SKY || kind == GLOWING) return glow + stored.light.rgb;
  PbrSurface surface = pbr_gbuffer_surface(stored);
  vec3 n = pbr_unpack_normal(stored.normals.xy);
  PbrGlossyRay ray = reflected_ray(position, surface);

  vec2 uv = pixel / screen;
  vec4 open = with_bilateral > 0.0 ? pbr_upsample(still_shadows, still_geometry, screen / 2.0, uv, n, stored.light.w)
                                   : textureLod(still_shadows, uv, 0.0);
  open = mix(vec4(1), open, with_still_shadows);
  vec2 mask = kind == STILL && position.y < 0.05 ? textureLod(moving_shadows, uv + 0.1 * surface.normal.xz, 0.0).xy : vec2(0);

  vec3 mirrored = from_probes(position, ray.direction, surface.smoothness) * pbr_shadow_visibility(mask, 100.0);
  for (int i = 0; i < SIGNS; ++i) {
    float away = pbr_quad_distance(sign_quad(i), ray);
    if (away == PBR_NO_HIT) continue;
    vec4 seen = pbr_quad_colour(sign_quad(i), sign_pictures[i], float(textureSize(sign_pictures[i], 0).x), ray);
    mirrored = pbr_blend_quad(mirrored, seen * (with_billboards * open.w * pbr_shadow_visibility(mask, away)));
  }
  vec3 specular = kind == HAIR ? vec3(0) : mirrored * pbr_glossy_fresnel(surface.f0, surface.smoothness, dot(surface.normal, v));

  PbrBox figure = PbrBox(axis + vec3(0, 0.7, 0), vec3(1, 0, 0), vec3(0, 1, 0), vec3(0, 0, 1), vec3(0.35, 0.9, 0.35));
  diffuse = kind == STILL ? stored.light.rgb * pbr_capsule_visibility(figure, 0.8, position, n)
                          : from_probes(position, n, 0.0);
  for (int i = 0; i < LIGHTS; ++i) {
    vec3 to_light = light_positions[i].xyz - position;
    vec3 l = normalize(to_light);
    vec3 light = light_colours[i].rgb / 3.14159265;
    if (kind != STILL) {
      vec3 facet = kind == HAIR ? normalize(v + l - surface.normal * dot(surface.normal, v + l)) : surface.normal;
      float alpha = (1.0 - surface.smoothness) * (1.0 - surface.smoothness);
      light /= dot(to_light, to_light);
      diffuse += light * pbr_direct_diffuse(vec3(1), n, l);
      specular += light * pbr_direct_ggx(surface.f0, alpha, facet, v, l) * (kind == HAIR ? 0.3 * PBR_SATURATE(dot(n, l) + 0.5) : 1.0);
    } else if (i < LAMPS) {
      specular += light * pbr_wet_highlight(surface.f0, ray.spread, 1.0, surface.normal, v, to_light) *
                  (with_highlight * open[i] * pbr_shadow_visibility(mask, length(to_light)));
    }
  }
  return glow + specular;
}
