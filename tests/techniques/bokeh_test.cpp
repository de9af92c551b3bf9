#include "pbrbake/bokeh.h"

#include "techniques/drawing.h"

namespace pbrbake::test {
namespace {

constexpr ivec2 frame(160, 160);

/// 50 mm at f/1, focused at 2 m, on a sensor 3 mm high.
Uniforms lens_with(int blades) {
  return {{"lens.aperture", 0.05},
          {"lens.focal_length", 0.05},
          {"lens.focus", 2},
          {"lens.pixels_per_unit", 160 / 0.003},
          {"lens.widest", 120},
          {"aperture", gl::upload(with_mips(aperture_texture({.blades = blades})))}};
}

/// By the lens equation and similar triangles, in pixels.
double circle_at(double depth) {
  const auto image_of = [](double away) { return 1 / (1 / 0.05 - 1 / away); };
  return 0.05 * std::abs(image_of(2) - image_of(depth)) / image_of(depth) * 160 / 0.003;
}

TEST_CASE(
    "a point of light becomes the aperture's shape, at the thin lens's size, with its energy") {
  const float depth = GENERATE(1.0F, 1.5F, 3.0F, 40.0F);
  // A point in the foreground may stand before a sharp wall.
  const float wall = GENERATE_COPY(depth, std::max(depth, 2.0F));
  CAPTURE(depth, wall);
  const Image seen = gl::read(street::depth_of_field(painted(frame,
                                                             [&](int x, int y) {
                                                               return x == 80 && y == 80
                                                                          ? vec4(900, 300, 0, depth)
                                                                          : vec4(0, 0, 0, wall);
                                                             }),
                                                     lens_with(3)));
  CHECK_THAT(sum_of(seen, 0), near_ratio(900, 0.03));
  CHECK_THAT(sum_of(seen, 1), near_ratio(300, 0.03));

  // The triangle points up behind the focus, and down in front of it.
  const double radius = circle_at(depth) / 2;
  const double level = 900 / (0.75 * std::sqrt(3) * radius * radius);
  int wrong = 0;
  int within = 0;
  for_each_pixel(frame, [&](int x, int y) {
    const double up = (80.5 - y) * (depth > 2 ? 1 : -1);
    const double outside =
        std::max(-up, up / 2 + std::abs(x - 80.5) * std::sqrt(0.75)) - radius / 2;
    if (std::abs(outside) < 4) return;
    within += outside < 0 ? 1 : 0;
    wrong += std::abs(seen.texel(x, y)[0] / level - (outside < 0 ? 1 : 0)) > 0.08 ? 1 : 0;
  });
  CHECK(within > 0);
  CHECK(wrong == 0);
}

TEST_CASE("what is in focus is unchanged, even in front of a bright, blurred background") {
  const auto paint = [](int x, int y) {
    return x < 81 ? vec4(x % 3, y % 5, (x * y) % 7, 1.97 + 0.0004 * y) : vec4(50, 0, 0, 30);
  };
  const Image seen = gl::read(street::depth_of_field(painted(frame, paint), lens_with(6)));
  float sharp = 0;
  float blurred = 0;
  for_each_pixel(frame, [&](int x, int y) {
    float& worst = x < 81 ? sharp : blurred;
    worst = worse(worst, glm::distance(pixel_of(seen, x, y), paint(x, y)));
  });
  CHECK(sharp == 0);
  CHECK(blurred < 0.5);
}

TEST_CASE("a block whose pixels are alike spawns one quad, and any other block four") {
  const auto quads = [](const std::string& change) {
    const Image drawn = evaluated(
        {4, 1},
        "vec4 quad(int index) { PbrBlurred block[4]; for (int i = 0; i < 4; ++i) block[i] = "
        "PbrBlurred(vec4(2, 2, 2, 1), 10.0);" +
            change +
            "PbrBokehQuad q = pbr_bokeh_quad(block, vec2(5), index); return "
            "vec4(pbr_bokeh_corner(q, "
            "vec2(1)) != q.centre, q.blurred.light.a, q.centre * q.blurred.light.a); }",
        "quad(int(place.x))");
    CHECK(sum_of(drawn, 1) == 4);
    CHECK((sum_of(drawn, 2) == 20 && sum_of(drawn, 3) == 20));
    return sum_of(drawn, 0);
  };
  CHECK(quads("block[2].light.r = 2.02;") == 1);
  CHECK(quads("block[2].light.r = 3.0;") == 4);
  CHECK(quads("block[1].circle = 12.0;") == 4);
}

TEST_CASE("the blur amount for translucency is the share of sharpness that the opaque pass takes") {
  int between = 0;
  for (const float depth : {1.5F, 1.9F, 1.91F, 1.93F, 2.0F, 2.07F, 2.09F, 2.11F, 5.0F}) {
    // Any blur turns a chequerboard of single pixels grey.
    const Image seen = gl::read(street::depth_of_field(
        painted({64, 64},
                [&](int x, int y) { return vec4(vec3((x + y) % 2 == 0 ? 0.0F : 1.0F), depth); }),
        lens_with(6)));
    const float amount =
        *evaluated({1, 1}, "uniform PbrLens lens; uniform float depth;",
                   "vec4(pbr_blur_amount(lens, depth))", lens_with(6) + Uniforms{{"depth", depth}})
             .texel(0, 0);
    CAPTURE(depth);
    CHECK_THAT(*seen.texel(33, 32) - *seen.texel(32, 32), near(1 - amount, 0.03));
    CHECK_THAT(amount, near(std::clamp(circle_at(depth) / 2 - 1, 0.0, 1.0), 1e-3));
    between += amount > 0.1F && amount < 0.9F ? 1 : 0;
  }
  CHECK(between >= 4);
}

}  // namespace
}  // namespace pbrbake::test
