#include "techniques/drawing.h"

namespace pbrbake::test {
namespace {

constexpr ivec2 patch(128, 256);

/// The mean of each column. The radius is 20 pixels at depth 2.
std::vector<vec4> scattered(const std::function<vec4(int x)>& light,
                            const std::function<vec4(int x)>& geometry) {
  const gl::Texture target = gl::blank(patch);
  gl::draw({gl::file("scatter.glsl"),
            {target},
            {{"skin_light", painted(patch, [&](int x, int) { return light(x); })},
             {"geometry", painted(patch, [&](int x, int) { return geometry(x); })},
             {"skin.colour", vec3(1, 0.5, 0)},
             {"skin.radius", 0.1},
             {"skin_albedo", vec3(1)},
             {"screen", vec2(patch)},
             {"focal_pixels", 400}}});
  const Image image = gl::read(target);
  std::vector<vec4> columns(patch.x);
  for_each_pixel(patch, [&](int x, int y) { columns[x] += pixel_of(image, x, y) / 256.0F; });
  return columns;
}

vec4 half_lit(int x) {
  return {vec3(x < 64 ? 0 : 1), 1};
}

TEST_CASE("scattering in skin leaves flat light unchanged, whatever the shape") {
  const auto bumpy = [](int x) {
    return vec4(std::sin(x / 9.0), 0, std::cos(x / 9.0), 2 + 0.01 * (x % 17));
  };
  for (const vec4 column : scattered([](int) { return vec4(3, 2, 1, 1); }, bumpy))
    CHECK(glm::distance(vec3(column), {3, 2, 1}) < 1e-4);
}

TEST_CASE("a shadow's edge on skin spreads by the radius, in each channel by its colour") {
  const float depth = GENERATE(1.0F, 2.0F, 4.0F);
  const std::vector<vec4> columns = scattered(half_lit, [&](int) { return vec4(0, 0, 1, depth); });
  for (int x = 0; x < patch.x; ++x) {
    // The share of a disc with the weight 1 - r² that lies on one side of a chord.
    const double s = std::clamp((x - 63.5) * depth / 40, -1.0, 1.0);
    const double lit =
        0.5 + (std::asin(s) + s * (5 - 2 * s * s) * std::sqrt(1 - s * s) / 3) / glm::pi<double>();
    CAPTURE(depth, x);
    CHECK_THAT(columns[x].r, near(lit, 0.01));
    CHECK_THAT(columns[x].g, near((lit + half_lit(x).g) / 2, 0.01));
    CHECK(columns[x].b == half_lit(x).b);
  }
}

TEST_CASE("no light scatters across a step in depth, round a corner, or in from what is not skin") {
  const vec4 front(0, 0, 1, 2);
  for (const vec4 other : {vec4(0, 0, 1, 2.11), vec4(0, 0, 1, 1.89), vec4(1, 0, 0, 2)}) {
    const std::vector<vec4> columns =
        scattered(half_lit, [&](int x) { return x < 64 ? front : other; });
    CHECK(columns[63].r == 0);
    CHECK_THAT(columns[64].r, near(1, 1e-5));
  }
  CHECK(scattered([](int x) { return x < 64 ? vec4(0, 0, 0, 1) : vec4(9, 9, 9, 0); },
                  [&](int) { return front; })[63]
            .r == 0);
}

}  // namespace
}  // namespace pbrbake::test
