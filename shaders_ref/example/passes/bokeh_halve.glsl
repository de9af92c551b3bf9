uniform sampler2D scene;
uniform PbrLens lens;
uniform float layer;
layout(location = 0) out vec4 light;
layout(location = 1) out float circle;

void main() {
  vec4 pixels[4];
  for (int i = 0; i < 4; ++i) pixels[i] = texelFetch(scene, 2 * ivec2(gl_FragCoord.xy) + ivec2(i % 2, i / 2), 0);
  PbrBlurred halved = pbr_bokeh_halve(lens, pixels, layer);
  light = halved.light;
  circle = halved.circle;
}
