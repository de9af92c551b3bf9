// The viewer's fragment shader, which follows shaders_ref. It traces the objects of ../shapes.cpp
// and shades them as ../picture.cpp does.

const float PI = 3.14159265;
const float CAMERA_DISTANCE = 4.6;
const float HALF_FIELD = 0.25;
const float LIGHT_DISTANCE = 4.0;
const float HALF_CUBE = 0.64;
const float HALF_PLANE = 0.92;
const vec3 PLAIN_BACKDROP = vec3(38.0 / 255.0);

// The form's controls. Angles are in degrees.
uniform int shape, view;
uniform float tiles, zoom, exposure, camera_yaw, camera_pitch, wetness, flood, rain;
uniform float light, light_size, light_yaw, light_pitch;

// The centre and half the side of the object's square, in pixels.
uniform vec3 square;
uniform vec2 pan;
uniform float seconds;
uniform sampler2D ripples;
uniform bool show_environment;

// The environment. `ramp` is a Ramp, or -1 for a power and a drop.
uniform samplerCube specular_cube, diffuse_cube;
uniform sampler2D table;
uniform bool ggx, stretch;
uniform int ramp;
uniform float levels;
uniform vec2 gloss_range, power_drop;

// The material.
uniform sampler2D albedo_map, specular_map, metallic_map, smoothness_map, normal_map;
uniform sampler2D occlusion_map, height_map, emissive_map, opacity_map;
uniform sampler2D porosity_map, wetness_map, puddles_map;
uniform bool has_specular, has_porosity;
uniform vec2 repeats;
uniform PbrRanges ranges;

out vec4 display;

// The distance is 0 for a miss.
struct Hit {
  float away;
  vec3 normal;
  vec3 tangent;
  vec2 uv;
  float density;
};

vec3 direction_of(float yaw, float pitch) {
  vec2 angle = radians(vec2(yaw, pitch));
  return vec3(sin(angle.x) * cos(angle.y), sin(angle.y), -cos(angle.x) * cos(angle.y));
}

Hit trace_sphere(vec3 eye, vec3 ray) {
  float nearest = -dot(eye, ray);
  vec3 miss = eye + ray * nearest;
  float away = nearest - sqrt(max(1.0 - dot(miss, miss), 0.0));
  vec3 n = normalize(eye + ray * away);
  return Hit(dot(miss, miss) < 1.0 ? away : 0.0, n, normalize(vec3(-n.z, 0.0, n.x + 1e-9)),
             vec2(0.5 + atan(n.x, -n.z) / PI, acos(clamp(n.y, -1.0, 1.0)) / PI),
             1.0 / (PI * sqrt(max(length(n.xz), 0.05))));
}

Hit trace_square(vec3 eye, vec3 ray, vec3 axis, float offset, float half_side) {
  vec3 n = dot(eye, axis) < 0.0 ? -axis : axis;
  float away = (offset - dot(eye, n)) / min(dot(ray, n), -1e-9);
  vec3 tangent = axis.y > 0.0 ? vec3(1.0, 0.0, 0.0) : vec3(-n.z, 0.0, n.x);
  vec3 at = (eye + ray * away) / (2.0 * half_side);
  vec2 uv = vec2(dot(at, tangent), -dot(at, cross(tangent, n)));
  bool inside = away > 0.0 && max(abs(uv.x), abs(uv.y)) <= 0.50001;
  return Hit(inside ? away : 0.0, n, tangent, 0.5 + uv, 0.5 / half_side);
}

Hit trace(vec3 eye, vec3 ray) {
  if (shape == 0) return trace_sphere(eye, ray);
  if (shape == 2) return trace_square(eye, ray, vec3(0.0, 1.0, 0.0), 0.0, HALF_PLANE);
  Hit hit = trace_square(eye, ray, vec3(1.0, 0.0, 0.0), HALF_CUBE, HALF_CUBE);
  if (hit.away == 0.0) hit = trace_square(eye, ray, vec3(0.0, 1.0, 0.0), HALF_CUBE, HALF_CUBE);
  if (hit.away == 0.0) hit = trace_square(eye, ray, vec3(0.0, 0.0, 1.0), HALF_CUBE, HALF_CUBE);
  return hit;
}

// A footprint of 0 is the nearest texel.
vec3 read_map(sampler2D map, vec2 uv, float footprint) {
  vec2 size = vec2(textureSize(map, 0));
  if (footprint == 0.0) return textureLod(map, (floor(uv * size) + 0.5) / size, 0.0).rgb;
  return textureLod(map, uv, log2(footprint * max(size.x, size.y))).rgb;
}

float power_of(float smoothness) {
  if (ggx) return pbr_blinn_power_from_ggx_alpha((1.0 - smoothness) * (1.0 - smoothness));
  return pbr_blinn_power_in_range(smoothness, gloss_range.x, gloss_range.y);
}

vec3 environment(vec3 direction, float smoothness) {
  float size = float(textureSize(specular_cube, 0).x);
  float roughness = 1.0 - smoothness;
  float lod = pbr_lod_smoothness(smoothness, levels);
  if (ramp == 1) lod = pbr_lod_filament(roughness, levels);
  if (ramp == 2) lod = pbr_lod_unity(roughness);
  if (ramp == 3) lod = pbr_lod_babylon(roughness, size);
  if (ramp == -1) {
    lod = power_drop.y < 1.0 ? pbr_lod_power_drop(power_of(smoothness), power_drop.x, power_drop.y)
                             : 0.0;
  }
  lod = clamp(lod, 0.0, levels - 1.0);
  if (stretch) direction = pbr_stretch_direction(direction, size, lod);
  return pbr_decode_range_scaled(textureLod(specular_cube, direction, lod).rgb, exp2(exposure));
}

PbrLight shade(PbrSurface surface, vec3 at, vec3 v, float open) {
  vec3 n = surface.normal;
  vec3 reflected = ggx ? pbr_split_sum(table, surface.f0, 1.0 - surface.smoothness, dot(n, v))
                       : pbr_glossy_fresnel(surface.f0, surface.smoothness, dot(n, v));
  vec3 diffuse = textureLod(diffuse_cube, n, 0.0).rgb * (exp2(exposure) * open);
  vec3 specular = environment(reflect(-v, n), surface.smoothness) * reflected * open;

  vec3 to_light = direction_of(light_yaw, light_pitch) * LIGHT_DISTANCE - at;
  vec3 l = normalize(to_light);
  float attenuation = LIGHT_DISTANCE * LIGHT_DISTANCE / dot(to_light, to_light);
  float power =
      pbr_area_light_power(power_of(surface.smoothness), exp2(-5.0 * light_size), attenuation);
  float arriving = light * attenuation * exp2(exposure);
  diffuse += pbr_direct_diffuse(vec3(arriving), n, l);
  specular +=
      arriving * (ggx ? pbr_direct_ggx(surface.f0, pbr_ggx_alpha_from_blinn_power(power), n, v, l)
                      : pbr_direct_blinn(surface.f0, power, n, v, l));
  return PbrLight(diffuse, specular, vec3(0.0));
}

vec3 sample_at(vec2 pixel) {
  vec3 forward = -direction_of(camera_yaw, camera_pitch);
  vec3 right = direction_of(camera_yaw + 90.0, 0.0);
  mat2x3 screen = mat2x3(right, cross(forward, right));
  vec2 place = (pixel - square.xy) / square.z;
  vec3 backdrop = PLAIN_BACKDROP;
  if (show_environment &&
      (view == PBR_VIEW_LIT || view == PBR_VIEW_LIGHTING || view == PBR_VIEW_REFLECTION)) {
    backdrop = pbr_tone_map(0.12 * environment(forward + screen * place * 0.8, 0.7), PBR_TONE_SCALE,
                            PBR_TONE_KNEE);
  }
  float field = HALF_FIELD * exp2(-zoom);
  vec3 ray = normalize(forward + screen * (place * field - pan * HALF_FIELD));
  vec3 eye = -forward * CAMERA_DISTANCE;
  Hit hit = trace(eye, ray);
  if (hit.away == 0.0) return backdrop;

  bool judging = view == PBR_VIEW_ALBEDO_RANGE || view == PBR_VIEW_SPECULAR_RANGE;
  float footprint = judging ? 0.0
                            : 0.5 / square.z * field * hit.away * hit.density * tiles /
                                  sqrt(max(-dot(ray, hit.normal), 0.02));
#define MAP(map) read_map(map, hit.uv * tiles * repeats, footprint)
  float metal = MAP(metallic_map).r;
  if (judging && abs(metal - 0.5) >= 0.4) metal = round(metal);
  PbrSurface surface =
      pbr_metallic_surface(MAP(albedo_map), has_specular ? 0.0 : metal, MAP(smoothness_map).r,
                           normalize(2.0 * MAP(normal_map) - 1.0));
  if (has_specular) {
    surface.f0 = MAP(specular_map);
    metal = pbr_metalness(surface.f0);
  }
  if (!judging) {
    float porosity = has_porosity ? MAP(porosity_map).r : pbr_porosity(surface.smoothness);
    vec3 water = pbr_ripple_normal(ripples, hit.uv * tiles, seconds, rain);
    float standing = pbr_standing_water(flood, MAP(height_map).r, MAP(puddles_map).r);
    surface = pbr_wet(surface, metal, porosity, wetness * MAP(wetness_map).r, standing,
                      water);
  }
  vec3 bump = surface.normal;
  surface.normal = mat3(hit.tangent, cross(hit.tangent, hit.normal), hit.normal) * bump;

  PbrLight lit = shade(surface, eye + ray * hit.away, -ray, MAP(occlusion_map).r);
  lit.emitted = MAP(emissive_map) * exp2(exposure);
  return mix(backdrop, pbr_view(view, surface, bump, lit, ranges), MAP(opacity_map).r);
}

void main() {
  // Four samples on a rotated grid.
  vec2 offset = vec2(-0.125, 0.375);
  vec3 sum = vec3(0.0);
  for (int i = 0; i < 4; ++i) {
    sum += sample_at(gl_FragCoord.xy + offset);
    offset = vec2(offset.y, -offset.x);
  }
  display = vec4(sum / 4.0, 1.0);
}
