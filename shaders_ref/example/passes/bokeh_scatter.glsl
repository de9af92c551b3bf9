// One instance for each pixel of the half-size picture.

#ifdef VERTEX
uniform sampler2D lights, circles;
flat out vec2 centre;
flat out vec4 light;
flat out float circle;

void main() {
  ivec2 size = textureSize(lights, 0);
  ivec2 pixel = ivec2(gl_InstanceID % size.x, gl_InstanceID / size.x);
  ivec2 first = pixel / 2 * 2;
  PbrBlurred block[4];
  for (int i = 0; i < 4; ++i) {
    ivec2 at = first + ivec2(i % 2, i / 2);
    block[i] = PbrBlurred(texelFetch(lights, at, 0), texelFetch(circles, at, 0).r);
  }
  PbrBokehQuad quad = pbr_bokeh_quad(block, vec2(first + 1), pixel.x % 2 + 2 * (pixel.y % 2));
  centre = quad.centre;
  light = quad.blurred.light;
  circle = quad.blurred.circle;
  vec2 place = pbr_bokeh_corner(quad, 2.0 * vec2(gl_VertexID % 2, gl_VertexID / 2) - 1.0);
  gl_Position = vec4(2.0 * place / vec2(size) - 1.0, 0, 1);
}
#endif

#ifdef FRAGMENT
uniform sampler2D aperture;
flat in vec2 centre;
flat in vec4 light;
flat in float circle;
out vec4 added;

void main() {
  added = pbr_bokeh_texel(PbrBokehQuad(centre, PbrBlurred(light, circle)), aperture,
                          float(textureSize(aperture, 0).x), gl_FragCoord.xy);
}
#endif
