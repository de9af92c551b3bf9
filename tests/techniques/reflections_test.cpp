#include "pbrbake/mesh.h"
#include "support/rooms.h"
#include "techniques/drawing.h"

namespace pbrbake::test {
namespace {

/// The share of a glossy reflection's rays that hit a board in the plane z = 0, which is 0.6 wide
/// and 1.5 high. They are spread evenly in the plane of incidence, and by its cosine less across
/// it.
double traced_shadow(const Camera& camera, vec2 place, float spread) {
  const vec3 ray = glm::normalize(camera.ray_through(place));
  const vec3 ground = camera.vector("eye") - ray * (camera.vector("eye").y / ray.y);
  const vec3 mirror = ray * vec3(1, -1, 1);
  const vec3 side = glm::normalize(glm::cross(mirror, {0, 1, 0}));
  int hits = 0;
  for_each_pixel({24, 24}, [&](int i, int j) {
    const vec2 lean = (vec2(i, j) - 11.5F) / 12.0F * spread;
    const vec3 glossy = mirror + side * (lean.x * mirror.y) + glm::cross(side, mirror) * lean.y;
    const vec3 at = ground - glossy * (ground.z / glossy.z);
    hits += std::abs(at.x) < 0.3F && at.y > 0 && at.y < 1.5F ? 1 : 0;
  });
  return hits / 576.0;
}

TEST_CASE("the mask of a moving thing is sharp at the contact, and agrees with traced rays") {
  const ivec2 size(240, 320);
  const Camera camera = {street::camera({0, 1.6, 4}, {0, -0.7, 0}, 36, size)};
  const gl::Mesh board = {
      {{"POSITION", {{-0.3, 0, 0, 1}, {0.3, 0, 0, 1}, {-0.3, 1.5, 0, 1}, {0.3, 1.5, 0, 1}}},
       {"NORMAL", std::vector(4, vec4(0, 0, 1, 0))}},
      {0, 1, 2, 2, 1, 3}};
  const gl::Texture beyond = gl::blank(size);
  gl::draw({"#define MIRRORED\n" + gl::file("curved.glsl"),
            {beyond},
            camera.uniforms + plain_figure(),
            gl::blank(size, GL_DEPTH32F_STENCIL8),
            &board});
  const gl::Texture mask =
      street::shadow_mask(beyond, camera.uniforms + Uniforms{{"ground_spread", 0.08}});
  const Image open =
      evaluated(size, "uniform sampler2D mask;\n#define MASK texelFetch(mask, ivec2(place), 0).xy",
                "vec4(pbr_shadow_visibility(MASK, 9.0), pbr_shadow_visibility(MASK, 0.5), 0, 0)",
                {{"mask", mask}});

  int contact = 0;
  while (camera.ray_through({120, contact + 0.5}).y / camera.ray_through({120, contact + 0.5}).z <
         0.4F)
    ++contact;
  double squares = 0;
  int count = 0;
  std::vector<int> soft(size.y);
  for_each_pixel({size.x, size.y - contact}, [&](int x, int below) {
    const int y = contact + below;
    const double shadow = 1 - *open.texel(x, y);
    const double traced = traced_shadow(camera, vec2(x, y) + 0.5F, 0.08F);
    squares += std::pow(shadow - traced, 2);
    count += traced > 0 ? 1 : 0;
    soft[below] += shadow > 0.1 && shadow < 0.9 ? 1 : 0;
  });
  CHECK(std::sqrt(squares / count) < 0.04);
  CHECK(*open.texel(120, contact + 1) < 0.03F);
  CHECK(soft[3] <= 2);
  CHECK(soft[110] >= 14);
  // A light half a unit along the ray is behind the board's foot, but in front of its middle.
  CHECK(open.texel(120, contact + 3)[1] < 0.1F);
  CHECK(open.texel(120, contact + 90)[1] == 1);
}

TEST_CASE("bilateral upsampling is bilinear on one surface, and takes nothing from another") {
  const vec4 floor(0, 1, 0, 5);
  const vec4 other = GENERATE(vec4(0, 1, 0, 6), vec4(1, 0, 0, 5));
  // The edge runs at a slant, and each side has a ramp of its own.
  const auto on_floor = [](vec2 place) { return place.x < 20 + 0.37F * place.y; };
  const auto value = [&](vec2 place) { return on_floor(place) ? place.x / 64 : 9 + place.y / 64; };
  const auto geometry = [&](vec2 place) { return on_floor(place) ? floor : other; };
  const Image full = evaluated(
      {64, 64},
      "uniform sampler2D low, low_geometry, geometry;\n#define OWN texelFetch(geometry, "
      "ivec2(place), 0)",
      "pbr_upsample(low, low_geometry, vec2(32), place / 64.0, OWN.xyz, OWN.w)",
      {{"low",
        painted({32, 32}, [&](int x, int y) { return vec4(value(2.0F * vec2(x, y) + 1.0F)); })},
       {"low_geometry",
        painted({32, 32}, [&](int x, int y) { return geometry(2.0F * vec2(x, y) + 1.0F); })},
       {"geometry", painted({64, 64}, [&](int x, int y) { return geometry(vec2(x, y) + 0.5F); })}});
  vec2 worst(0);
  for_each_pixel({62, 62}, [&](int x, int y) {
    const vec2 place = vec2(x, y) + 1.5F;
    float& own = worst[on_floor(place - vec2(3, 0)) == on_floor(place + vec2(3, 0)) ? 0 : 1];
    own = worse(own, std::abs(*full.texel(x + 1, y + 1) - value(place)));
  });
  CHECK(worst[0] < 1e-4);
  CHECK(worst[1] < 0.05);
}

/// For lights at a distance of 2, over the hemisphere: x is the turn round the normal, and y the
/// angle from it. The viewer is at the turn 0.
Image highlight_over_the_sky(float spread, float stretch, float view_angle) {
  return evaluated({1024, 512},
                   "uniform float spread, stretch, angle; vec3 towards(vec2 a) { return "
                   "vec3(sin(a.y) * cos(a.x), cos(a.y), sin(a.y) * sin(a.x)); }",
                   "vec4(pbr_wet_highlight(vec3(0.02, 0.5, 1), spread, stretch, vec3(0, 1, 0), "
                   "towards(vec2(0, angle)), "
                   "2.0 * towards(place * vec2(6.2831853 / 1024.0, 1.5707963 / 512.0))), 0)",
                   {{"spread", spread}, {"stretch", stretch}, {"angle", view_angle}});
}

TEST_CASE("the wet street's highlight keeps its energy as gloss changes") {
  const float angle = GENERATE(0.0F, 0.8F, 1.45F);
  const float stretch = GENERATE(0.0F, 1.0F);
  const double half_turn = glm::pi<double>();
  for (const float spread : {0.03F, 0.1F, 0.4F, 1.0F}) {
    const Image image = highlight_over_the_sky(spread, stretch, angle);
    glm::dvec3 sum(0);
    for_each_pixel({1024, 512}, [&](int x, int y) {
      sum += glm::dvec3(pixel_of(image, x, y)) * std::sin((y + 0.5) * half_turn / 1024) *
             (half_turn * half_turn / (512 * 1024));
    });
    // A white surface that faces a light of 1 gives 1, so the whole of the light is π.
    CAPTURE(angle, stretch, spread);
    CHECK_THAT(sum.b, near_ratio(half_turn / 4, 0.01));
    CHECK_THAT(sum.r,
               near_ratio(half_turn / 4 * (0.02 + 0.98 * std::pow(1 - std::cos(angle), 5)), 0.01));
  }
}

TEST_CASE("that highlight is stretched towards the viewer, as a real surface's is") {
  for (const float stretch : {0.0F, 1.0F}) {
    const Image image = highlight_over_the_sky(0.1F, stretch, 1.2F);
    const float half = image.texel(512, 391)[2] / 2;
    glm::dvec2 widths(0);
    for (int x = 0; x < 1024; ++x)
      widths.x += image.texel(x, 391)[2] > half ? 6.2832 / 1024 * std::sin(1.2) : 0;
    for (int y = 0; y < 512; ++y) widths.y += image.texel(512, y)[2] > half ? 1.5708 / 512 : 0;
    CHECK_THAT(widths.y, near(0.2, 0.01));
    CHECK_THAT(widths.x, near(stretch > 0 ? 0.2 * std::cos(1.2) : 0.2, 0.012));
  }
}

TEST_CASE("that highlight has no cut-off, and the field shadows it where a wall hides the light") {
  const Volume field = distance_field(box_mesh({2, 2, -5}, {2, 2, 0.3}), {.size = 64, .margin = 8});
  const int slices = field.grid.slices;
  const auto [x, y, z] = field.grid.origin;
  // A row of points on the ground, with a light at (0, 2, -10). The wall hides it from where x > 0.
  const Image row = evaluated(
      {8, 1},
      "uniform sampler3D field; uniform PbrGrid grid;\n#define AT vec3(place.x - 4.0, 0, "
      "0)\n#define LIGHT (vec3(0, 2, -10) - AT)\n"
      "#define SHINE(to) pbr_wet_highlight(vec3(1), 0.5, 1.0, vec3(0, 1, 0), vec3(0, 0.6, 0.8), "
      "to).r",
      "vec4(SHINE(LIGHT), SHINE(LIGHT) * pbr_field_shadow(field, grid, AT, normalize(LIGHT), "
      "length(LIGHT), 0.02), SHINE(1000.0 * LIGHT), 0)",
      {{"field", gl::upload({.levels = {field.slices}, .depth = slices})},
       {"grid.origin", vec3(x, y, z)},
       {"grid.spacing", field.grid.spacing},
       {"grid.size", vec3(field.slices.width(), field.slices.height() / slices, slices)}});
  for (int i = 0; i < 8; ++i) {
    const vec4 light = pixel_of(row, i, 0);
    REQUIRE(light.x > 0);
    CHECK_THAT(light.y, near(i < 4 ? light.x : 0, 0.05 * light.x));
    CHECK_THAT(light.z, near_ratio(light.x / 1e6, 1e-3));
  }
}

}  // namespace
}  // namespace pbrbake::test
