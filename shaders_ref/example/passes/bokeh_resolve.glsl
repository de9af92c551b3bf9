uniform sampler2D scene, foreground, background;
uniform PbrLens lens;
out vec4 resolved;

void main() {
  vec2 uv = gl_FragCoord.xy / vec2(textureSize(scene, 0));
  vec4 sharp = texelFetch(scene, ivec2(gl_FragCoord.xy), 0);
  resolved = vec4(pbr_bokeh_resolve(lens, sharp.rgb, sharp.w, texture(background, uv), texture(foreground, uv)), sharp.w);
}
