// Adds bloom and the rain, which is translucent. Then it maps the tones and grades them by depth.
#include "camera.glsl"
uniform sampler2D scene, bloom, streaks;
uniform sampler3D grading;
uniform PbrLens lens;
uniform vec3 grading_depths;
uniform float grading_transition, with_rain, with_rain_blur, with_grading;
out vec4 display;

void main() {
  vec2 uv = gl_FragCoord.xy / screen;
  vec4 pixel = texelFetch(scene, ivec2(gl_FragCoord.xy), 0);
  vec3 glow = vec3(0);
  for (int i = 0; i < 48; ++i) {
    float lod = log2(screen.y) - 6.5 + float(i / 12);
    vec2 offset = 0.4 * sqrt(float(i % 12) + 0.5) * vec2(cos(2.4 * float(i)), sin(2.4 * float(i)));
    glow += textureLod(bloom, uv + offset * exp2(lod) / screen, lod).rgb / 48.0;
  }
  vec3 light = mix(pixel.rgb, glow, 0.08);

  vec3 ray = ray_through(gl_FragCoord.xy);
  vec2 cylinder = vec2(0.22 * atan(ray.x, -ray.z) + 0.03 * ray.y, 0.5 - 0.5 * ray.y / length(ray.xz));
  for (int layer = 0; layer < 4; ++layer) {
    float depth = lens.focus * pow(1.25, float(layer - 1));
    float sharp = pbr_rain_layer(streaks, cylinder, float(layer), 0.4, 0.65);
    // Out of focus, the streaks give way to their mean.
    float rain = mix(sharp, 0.02, with_rain_blur * pbr_blur_amount(lens, depth));
    light += (0.02 + 0.8 * glow) * (with_rain * rain * step(depth, pixel.w));
  }

  light *= 0.55 * (1.0 - 1.1 * dot(uv - 0.5, uv - 0.5));
  vec3 toned = pbr_tone_map(light, PBR_TONE_SCALE, PBR_TONE_KNEE);
  display = vec4(mix(toned, pbr_grade(grading, toned, pixel.w, grading_depths, grading_transition), with_grading), 1);
}
