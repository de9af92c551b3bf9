// At half size: how much of each lamp, and of the nearest sign in the reflection, is not hidden.
#include "camera.glsl"
#include "load.glsl"
#include "lights.glsl"
layout(location = 0) out vec4 open;
layout(location = 1) out vec4 geometry;
uniform sampler3D field;
uniform PbrGrid grid;

void main() {
  ivec2 pixel = 2 * ivec2(gl_FragCoord.xy);
  PbrGbuffer stored = load(pixel, 0);
  geometry = vec4(pbr_unpack_normal(stored.normals.xy), stored.light.w);
  open = vec4(1);
  if (kind_of(stored) == SKY) return;
  vec3 position = eye + ray_through(vec2(pixel) + 0.5) * stored.light.w;
  PbrGlossyRay ray = reflected_ray(position, pbr_gbuffer_surface(stored));
  float nearest = 30.0;
  for (int i = 0; i < SIGNS; ++i) nearest = min(nearest, pbr_quad_distance(sign_quad(i), ray));
  for (int i = 0; i <= LAMPS; ++i) {
    vec3 to_light = i < LAMPS ? light_positions[i].xyz - position : ray.direction * nearest;
    // It stops short, so that a light's own bracket does not hide it.
    open[i] = pbr_field_shadow(field, grid, position, normalize(to_light),
                               max(length(to_light) - 1.0, 0.1), 0.015);
  }
}
