// Both passes of deferred shading. Skin's diffuse light is kept apart, to be scattered.
#include "camera.glsl"
#include "load.glsl"
#include "lighting.glsl"
layout(location = 0) out vec4 scene;
layout(location = 1) out vec4 skin_light;
layout(location = 2) out vec4 geometry;
uniform float second_pass, with_msaa, with_edge_test;

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  PbrGbuffer samples[4] = PbrGbuffer[](load(pixel, 0), load(pixel, 1), load(pixel, 2), load(pixel, 3));
  if (second_pass == 0.0 && with_msaa > 0.0 && (with_edge_test == 0.0 || pbr_is_edge(samples))) discard;

  int count = second_pass > 0.0 ? 4 : 1;
  scene = skin_light = vec4(0);
  geometry = vec4(0, 1, 0, 200);
  for (int i = 0; i < count; ++i) {
    PbrGbuffer stored = load(pixel, i);
    vec3 diffuse;
    scene.rgb += light_from(stored, gl_FragCoord.xy, diffuse) / float(count);
    if (kind_of(stored) == SKIN) {
      skin_light += vec4(diffuse, 1);
    } else {
      scene.rgb += stored.albedo.rgb * diffuse / float(count);
    }
    if (kind_of(stored) != SKY && stored.light.w < geometry.w)
      geometry = vec4(pbr_unpack_normal(stored.normals.xy), stored.light.w);
  }
  skin_light /= vec4(vec3(max(skin_light.a, 1.0)), count);
  scene.w = geometry.w;
}
