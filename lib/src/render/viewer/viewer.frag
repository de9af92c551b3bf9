// The viewer's fragment shader, which follows shaders_ref. It traces the objects of ../shapes.cpp,
// or takes a model from viewer.vert, and shades them as ../cpu_renderer.cpp does.

const float PI = 3.14159265;
const float CAMERA_DISTANCE = 4.6;
const float HALF_FIELD = 0.25;
const float LIGHT_DISTANCE = 4.0;
const float HALF_CUBE = 0.64;
const float HALF_PLANE = 0.92;
const vec3 PLAIN_BACKDROP = vec3(38.0 / 255.0);

// The form's controls. Angles are in degrees.
uniform int shape, view;
uniform float tiles, zoom, exposure, camera_yaw, camera_pitch, wetness, flood, rain, porosity;
uniform bool own_porosity;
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
// For each light that was taken out of it: the direction and the blur, and then the light.
uniform vec4 suns[128];
uniform float sun_count;

// The material. `metal_map` is the specular or the metallic map. For each Role, the factor and the
// offset apply to its picture, and the factor's fourth value is a Channel.
uniform sampler2D albedo_map, metal_map, smoothness_map, normal_map;
uniform sampler2D occlusion_map, height_map, emissive_map, opacity_map;
uniform sampler2D porosity_map, wetness_map, puddles_map, faults_map;
uniform vec4 factors[14];
uniform vec3 offsets[14];
uniform bool has_specular, has_porosity, has_faults;
uniform vec2 repeats;

// The model. `second_roles` has a bit for each Role, and `wrap` is a Wrap for each axis.
uniform bool on_mesh, blends;
uniform float second_roles;
uniform vec2 wrap;
centroid in vec3 mesh_normal, mesh_tint;
centroid in vec4 mesh_tangent;
in vec3 mesh_position;
in vec4 mesh_uvs;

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

// Keep branches out of this: software renderers then take a minute to compile the shader.
vec4 read_picture(sampler2D map, vec2 uv, float footprint) {
  vec2 size = vec2(textureSize(map, 0));
  return textureLod(map, uv, log2(footprint * max(size.x, size.y)));
}

vec3 map_value(vec4 texel, int role) {
  vec4 factor = factors[role];
  vec3 value = factor.w == 4.0 ? texel.rgb : vec3(dot(texel, vec4(equal(factor.wwww, vec4(0, 1, 2, 3)))));
  return clamp(offsets[role] + factor.rgb * value, 0.0, 1.0);
}

// A blue of 0 marks a map of two channels.
vec3 normal_of(vec3 stored) {
  vec3 n = 2.0 * stored - 1.0;
  if (stored.z == 0.0) n.z = sqrt(max(1.0 - dot(n.xy, n.xy), 0.0));
  return normalize(n);
}

// As `marked` in ../views.cpp.
vec3 marked(PbrSurface surface, vec3 faults) {
  bool of_f0 = view == PBR_VIEW_SPECULAR_RANGE;
  vec3 grey = vec3(pbr_code(of_f0 ? surface.f0 : surface.albedo, !of_f0) / 255.0);
  float share = faults.r + faults.g + faults.b;
  if (!has_faults || share == 0.0) return grey;
  vec3 colour = mat3(PBR_TOO_DARK, of_f0 ? PBR_BETWEEN_RANGES : PBR_TOO_BRIGHT, PBR_DARK_METAL) * faults;
  return mix(grey, colour / share, sqrt(min(8.0 * share, 1.0)));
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

void add_light(inout PbrLight lit, PbrSurface surface, vec3 arriving, vec3 v, vec3 l, float power) {
  vec3 n = surface.normal;
  lit.diffuse += pbr_direct_diffuse(arriving, n, l);
  lit.specular +=
      arriving * (ggx ? pbr_direct_ggx(surface.f0, pbr_ggx_alpha_from_blinn_power(power), n, v, l)
                      : pbr_direct_blinn(surface.f0, power, n, v, l));
}

PbrLight shade(PbrSurface surface, vec3 at, vec3 v, float open) {
  vec3 n = surface.normal;
  vec3 reflected = ggx ? pbr_split_sum(table, surface.f0, 1.0 - surface.smoothness, dot(n, v))
                       : pbr_glossy_fresnel(surface.f0, surface.smoothness, dot(n, v));
  vec3 diffuse = textureLod(diffuse_cube, n, 0.0).rgb * (exp2(exposure) * open);
  vec3 specular = environment(reflect(-v, n), surface.smoothness) * reflected * open;
  PbrLight lit = PbrLight(diffuse, specular, vec3(0.0));

  float power = power_of(surface.smoothness);
  for (int i = 0; i < 2 * int(sun_count); i += 2) {
    add_light(lit, surface, suns[i + 1].rgb * exp2(exposure), v, suns[i].xyz,
              2.0 / (2.0 / (power + 2.0) + suns[i].w) - 2.0);
  }
  vec3 to_light = direction_of(light_yaw, light_pitch) * LIGHT_DISTANCE - at;
  float attenuation = LIGHT_DISTANCE * LIGHT_DISTANCE / dot(to_light, to_light);
  add_light(lit, surface, vec3(light * attenuation * exp2(exposure)), v, normalize(to_light),
            pbr_area_light_power(power, exp2(-5.0 * light_size), attenuation));
  return lit;
}

float wrapped(float place, float mode) {
  if (mode == 0.0) return place;
  return clamp(mode == 2.0 ? 1.0 - abs(mod(place, 2.0) - 1.0) : place, 0.001, 0.999);
}

vec2 place_in_map(Hit hit, int role) {
  if (!on_mesh) return hit.uv * tiles * repeats;
  if ((int(second_roles) >> role & 1) != 0) return mesh_uvs.zw * tiles;
  return vec2(wrapped(hit.uv.x, wrap.x), wrapped(hit.uv.y, wrap.y)) * tiles;
}

// The display value, and the opacity.
vec4 shown(Hit hit, vec3 eye, vec3 ray, float handedness, vec3 tint) {
  bool judging = view == PBR_VIEW_ALBEDO_RANGE || view == PBR_VIEW_SPECULAR_RANGE;
  float footprint = 0.5 / square.z * HALF_FIELD * exp2(-zoom) * hit.away * hit.density * tiles /
                    sqrt(max(-dot(ray, hit.normal), 0.02));
  // The numbers are those of Role.
#define MAP(map, role) map_value(read_picture(map, place_in_map(hit, role), footprint), role)
  // Averaged, a fine cut-out would fall below its threshold and vanish.
  vec4 cover = read_picture(opacity_map, place_in_map(hit, 9), on_mesh && !blends ? 1e-9 : footprint);
  float opacity = map_value(cover, 9).r;
  vec3 f0_or_metal = MAP(metal_map, has_specular ? 1 : 2);
  float metal = has_specular ? pbr_metalness(f0_or_metal) : f0_or_metal.r;
  PbrSurface surface = pbr_metallic_surface(MAP(albedo_map, 0) * tint, has_specular ? 0.0 : metal,
                                            MAP(smoothness_map, 4).r, normal_of(MAP(normal_map, 5)));
  if (has_specular) surface.f0 = f0_or_metal;
  if (judging) {
    vec2 place = place_in_map(hit, has_specular && view == PBR_VIEW_SPECULAR_RANGE ? 1 : 0);
    return vec4(marked(surface, read_picture(faults_map, place, footprint).rgb), opacity);
  }
  float pores = has_porosity ? MAP(porosity_map, 11).r : pbr_porosity(surface.smoothness);
  vec3 water = pbr_ripple_normal(ripples, hit.uv * tiles, seconds, rain);
  float standing = pbr_standing_water(flood, MAP(height_map, 7).r, MAP(puddles_map, 13).r);
  surface = pbr_wet(surface, metal, own_porosity ? pores : porosity, wetness * MAP(wetness_map, 12).r,
                    standing, water);
  vec3 bump = surface.normal;
  surface.normal = mat3(hit.tangent, cross(hit.tangent, hit.normal) * handedness, hit.normal) * bump;

  PbrLight lit = shade(surface, eye + ray * hit.away, -ray, MAP(occlusion_map, 6).r);
  lit.emitted = MAP(emissive_map, 8) * exp2(exposure);
  return vec4(pbr_view(view, surface, bump, lit, pbr_default_ranges()), opacity);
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
  if (shape == 3) return backdrop;
  vec3 ray = normalize(forward + screen * (place * exp2(-zoom) - pan) * HALF_FIELD);
  vec3 eye = -forward * CAMERA_DISTANCE;
  Hit hit = trace(eye, ray);
  if (hit.away == 0.0) return backdrop;
  vec4 colour = shown(hit, eye, ray, 1.0, vec3(1.0));
  return mix(backdrop, colour.rgb, colour.a);
}

vec4 sample_mesh() {
  vec3 eye = direction_of(camera_yaw, camera_pitch) * CAMERA_DISTANCE;
  float in_maps = abs(determinant(mat2(dFdx(mesh_uvs.xy), dFdy(mesh_uvs.xy))));
  float area = length(cross(dFdx(mesh_position), dFdy(mesh_position)));
  // From behind, the whole frame is reversed.
  float side = gl_FrontFacing ? 1.0 : -1.0;
  vec3 n = normalize(mesh_normal);
  vec3 tangent = normalize(mesh_tangent.xyz - n * dot(n, mesh_tangent.xyz));
  Hit hit = Hit(distance(eye, mesh_position), n * side, tangent * side, mesh_uvs.xy,
                max(sqrt(in_maps / max(area, 1e-20)), 1e-6));
  return shown(hit, eye, normalize(mesh_position - eye), mesh_tangent.w < 0.0 ? -side : side,
               mesh_tint);
}

void main() {
  if (on_mesh) {
    display = sample_mesh();
    if (!blends && display.a < 0.5) discard;
    return;
  }
  // Four samples on a rotated grid.
  vec2 offset = vec2(-0.125, 0.375);
  vec3 sum = vec3(0.0);
  for (int i = 0; i < 4; ++i) {
    sum += sample_at(gl_FragCoord.xy + offset);
    offset = vec2(offset.y, -offset.x);
  }
  display = vec4(sum / 4.0, 1.0);
}
