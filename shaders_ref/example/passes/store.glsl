// Writes a surface into the G-buffer. With MIRRORED, it writes what reflection shadows need instead.
#include "kinds.glsl"
layout(location = 0) out vec4 targets[4];

void store(vec3 position, PbrSurface surface, vec3 diffuse_normal, int kind, vec3 light) {
  PbrGbuffer stored = pbr_pack_gbuffer(surface, diffuse_normal, float(kind) / 255.0, light,
                                       dot(position - eye, ahead));
  targets = vec4[](stored.albedo, stored.specular, stored.normals, stored.light);
#ifdef MIRRORED
  targets[0] = vec4(pbr_beyond_ground(position, eye, GROUND), 1);
#endif
}
