// One quad for each pixel that a moving thing covers in the mirror.
#include "camera.glsl"

#ifdef VERTEX
uniform sampler2D movers;
uniform float ground_spread;
flat out vec3 beyond;
flat out vec2 centre, size;

void main() {
  ivec2 pixels = textureSize(movers, 0);
  ivec2 pixel = ivec2(gl_InstanceID % pixels.x, gl_InstanceID / pixels.x);
  vec4 stored = texelFetch(movers, pixel, 0);
  beyond = stored.xyz;
  centre = vec2(pixel) + 0.5;
  size = stored.a > 0.0
             ? pbr_shadow_size(beyond, ground_spread, 1.0, focal_pixels * float(pixels.y) / screen.y)
             : vec2(-1);
  vec2 place = centre + (vec2(gl_VertexID % 2, gl_VertexID / 2) - 0.5) * (size + 1.0);
  gl_Position = vec4(2.0 * place / vec2(pixels) - 1.0, 0, 1);
}
#endif

#ifdef FRAGMENT
flat in vec3 beyond;
flat in vec2 centre, size;
out vec4 mask;

void main() {
  mask = vec4(pbr_shadow_texel(beyond, size, gl_FragCoord.xy - centre), 0, 0);
}
#endif
