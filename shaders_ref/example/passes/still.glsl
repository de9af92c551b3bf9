// What stands still, with its lightmap and its wet maps.
#include "camera.glsl"

#ifdef VERTEX
in vec3 POSITION, NORMAL;
in vec2 TEXCOORD_0, TEXCOORD_1;
centroid out vec3 position, normal;
centroid out vec2 lightmap_uv;
out vec2 uv;

void main() {
  position = POSITION;
  normal = NORMAL;
  uv = TEXCOORD_0;
  lightmap_uv = TEXCOORD_1;
  gl_Position = project(position);
}
#endif

#ifdef FRAGMENT
#include "store.glsl"
centroid in vec3 position, normal;
centroid in vec2 lightmap_uv;
in vec2 uv;
uniform sampler2D albedo_map, roughness_map, normal_map, dry_normal_map, lightmap, directions, ripples;
uniform vec3 colour;
uniform float kind, with_lightmap, with_ripples;

void main() {
  // Surfaces are seen at low angles, where plain mips would be too soft.
  const float bias = -1.5;
  vec3 albedo = texture(albedo_map, uv, bias).rgb;
  float roughness = texture(roughness_map, uv, bias).r;
  vec3 across = abs(normal.x) > 0.5 ? vec3(0, 0, 1) : vec3(1, 0, 0);
  mat3 frame = mat3(across, abs(normal.y) > 0.5 ? vec3(0, 0, -1) : vec3(0, 1, 0), normal);

  // Light scatters in the stone, and reflects off the water.
  vec3 stone = normalize(frame * (2.0 * texture(dry_normal_map, uv, bias).rgb - 1.0));
  float standing = with_ripples * PBR_SATURATE(1.0 - 8.0 * roughness) * exp(-0.1 * distance(position, eye));
  vec3 rings = pbr_ripple_normal(ripples, 0.7 * position.xz, 0.4, 0.45);
  vec3 water = 2.0 * texture(normal_map, uv, bias).rgb - 1.0 + vec3(standing * rings.xy, 0);

  vec3 light = pbr_directional_lightmap(texture(lightmap, lightmap_uv).rgb,
                                        texture(directions, lightmap_uv).rgb, stone, normal);
  light = int(kind) == GLOWING ? colour * albedo : mix(vec3(0.1), light, with_lightmap);
  store(position, pbr_metallic_surface(colour * albedo, 0.0, 1.0 - roughness, normalize(frame * water)),
        stone, int(kind), light);
}
#endif
