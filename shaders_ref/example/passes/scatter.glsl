// Adds skin's diffuse light to the scene.
#include "camera.glsl"
uniform sampler2D skin_light, geometry;
uniform PbrSkin skin;
uniform vec3 skin_albedo;
out vec4 added;

void main() {
  // Neighbouring pixels get very different turns from the R2 sequence.
  float turn = fract(dot(gl_FragCoord.xy, vec2(0.7548777, 0.5698403)));
  vec3 light = pbr_scatter_in_skin(skin, skin_light, geometry, screen, gl_FragCoord.xy, focal_pixels, turn);
  added = vec4(skin_albedo * light * texelFetch(skin_light, ivec2(gl_FragCoord.xy), 0).a, 0);
}
