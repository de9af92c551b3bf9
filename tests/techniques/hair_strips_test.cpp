#include "pbrbake/hair.h"
#include "techniques/drawing.h"

namespace pbrbake::test {
namespace {

/// The share of each pixel's samples that a strip covers. It is 0.2 wide, and runs 1 down the y
/// axis.
Image strip_seen_by(const Camera& camera, const gl::Texture& strands, float with_hair = 1) {
  gl::Mesh strip{.indices = {0, 1, 2, 2, 1, 3}};
  for (const vec2 uv : {vec2(0, 0), vec2(1, 0), vec2(0, 1), vec2(1, 1)}) {
    strip.attributes["POSITION"].emplace_back(0.2 * uv.x - 0.1, 0.5 - uv.y, 0, 1);
    strip.attributes["NORMAL"].emplace_back(0, 0, 1, 0);
    strip.attributes["_CENTRE"].emplace_back(0, 0.5 - uv.y, 0, 1);
    strip.attributes["_ALONG"].emplace_back(0, -1, 0, 0.2 * uv.x - 0.1);
    strip.attributes["TEXCOORD_0"].emplace_back(uv, 0, 0);
  }
  const ivec2 size(512, 1024);
  const std::vector<gl::Texture> gbuffer = street::blank_gbuffer(size, 4);
  gl::draw(
      {.shader = gl::file("strips.glsl"),
       .targets = gbuffer,
       .uniforms = camera.uniforms +
                   Uniforms{{"strands", strands}, {"colour", vec3(1)}, {"with_hair", with_hair}},
       .mesh = &strip});
  return evaluated(size,
                   gl::file("load.glsl") +
                       "float hair(int i) { return kind_of(load(ivec2(gl_FragCoord.xy), i)) == "
                       "HAIR ? 0.25 : 0.0; }",
                   "vec4(hair(0) + hair(1) + hair(2) + hair(3))", {{"gbuffer", gbuffer}});
}

Camera looking_from(vec3 eye) {
  return {street::camera(eye, vec3(0), 20, {512, 1024})};
}

TEST_CASE("a hair strip is equally wide from every side") {
  const gl::Texture solid = painted({1, 1}, [](int, int) { return vec4(1); });
  for (int step = 0; step < 7; ++step) {
    const Camera camera =
        looking_from(5.0F * glm::normalize(vec3(std::sin(step), 0.3 * (step - 3), std::cos(step))));
    const Image seen = strip_seen_by(camera, solid);
    double width = 0;
    for (int x = 0; x < seen.width(); ++x) width += *seen.texel(x, 512);
    CAPTURE(step);
    CHECK_THAT(width, near(0.2 / 5 * camera.focal_pixels(), 0.5));
  }
  CHECK(sum_of(strip_seen_by(looking_from({5, 0, 0}), solid, 0), 0) < 1);
}

TEST_CASE("under 4x MSAA, hairs cover the share of a strip that they cover of their texture") {
  const Texture strands = strand_texture({});
  const double share = sum_of(strands.levels[0], 3) / (512 * 512);
  // The strip is from 190 pixels wide down to 6, where a pixel has six hairs.
  for (const float away : {3.0F, 7.0F, 19.0F, 45.0F, 100.0F}) {
    Camera camera = looking_from({0, 0, away});
    // The camera rolls, so that hairs do not run along a column of samples.
    camera.uniforms =
        camera.uniforms + Uniforms{{"right", vec3(0.96, 0.28, 0)}, {"down", vec3(0.28, -0.96, 0)}};
    const double pixels = 0.2 * std::pow(camera.focal_pixels() / away, 2);
    CAPTURE(away);
    CHECK_THAT(sum_of(strip_seen_by(camera, gl::upload(strands)), 0) / pixels, near(share, 0.03));
  }
}

TEST_CASE("each sample has an alpha test of its own") {
  const Camera camera = looking_from({0, 0, 4});
  // Its edge crosses the strip at a slant.
  const gl::Texture wedge =
      painted({64, 64}, [](int x, int y) { return vec4(0.503F + static_cast<float>(x - y) / 64); });
  const Image seen = strip_seen_by(camera, wedge);
  int wrong = 0;
  int partly = 0;
  for_each_pixel({100, 400}, [&](int x, int y) {
    float covered = 0;
    for (const vec2 sample : {vec2(6, 2), vec2(14, 6), vec2(2, 10), vec2(10, 14)}) {
      const vec3 at = 4.0F * camera.ray_through(vec2(206 + x, 312 + y) + sample / 16.0F);
      covered += at.x / 0.2F <= at.y + 0.003F ? 0.25F : 0;
    }
    wrong += *seen.texel(206 + x, 312 + y) != covered ? 1 : 0;
    partly += covered > 0 && covered < 1 ? 1 : 0;
  });
  CHECK(partly > 200);
  CHECK(wrong < 5);
}

}  // namespace
}  // namespace pbrbake::test
