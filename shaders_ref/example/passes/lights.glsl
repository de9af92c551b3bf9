// The street's lights. The first three points are its lamps. Signs face +Z, and the furthest is first.
#define LAMPS 3
uniform vec4 light_positions[LIGHTS], light_colours[LIGHTS];
uniform vec4 sign_centres[SIGNS], sign_half_sizes[SIGNS];

PbrQuad sign_quad(int i) {
  return PbrQuad(PbrBox(sign_centres[i].xyz, vec3(1, 0, 0), vec3(0, 1, 0), vec3(0, 0, -1),
                        sign_half_sizes[i].xyz), false);
}

PbrGlossyRay reflected_ray(vec3 position, PbrSurface surface) {
  float roughness = 1.0 - surface.smoothness;
  return PbrGlossyRay(position, reflect(normalize(position - eye), surface.normal),
                      0.012 + 0.5 * roughness * roughness, surface.normal, 1.0);
}
