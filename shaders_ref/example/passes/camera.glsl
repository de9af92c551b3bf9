// A camera whose pixels count from the top left.
uniform vec3 eye, ahead, right, down;
uniform vec2 screen;
uniform float focal_pixels;

const vec4 GROUND = vec4(0, 1, 0, 0);

vec4 project(vec3 position) {
#ifdef MIRRORED
  position = pbr_mirrored(position, GROUND);
#endif
  vec3 seen = (position - eye) * mat3(right, down, ahead);
  return vec4(2.0 * focal_pixels * seen.xy / screen, seen.z - 0.5, seen.z);
}

// It reaches depth 1.
vec3 ray_through(vec2 pixel) {
  return mat3(right, down, ahead) * vec3((pixel - 0.5 * screen) / focal_pixels, 1);
}
