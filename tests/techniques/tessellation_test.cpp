#include "techniques/drawing.h"

namespace pbrbake::test {
namespace {

constexpr ivec2 view(400, 400);

/// The depth of a unit ball of 32 triangles. Where it is not drawn, that is 0.
Image ball_depths(const Camera& camera, const Uniforms& uniforms, const std::string& changes = "") {
  const gl::Mesh ball = ball_mesh(vec3(0), 1, 1);
  const std::vector<gl::Texture> gbuffer = street::blank_gbuffer(view, 1);
  gl::draw({changes + gl::file("curved.glsl"), gbuffer, camera.uniforms + plain_figure() + uniforms,
            gl::blank(view, GL_DEPTH32F_STENCIL8), &ball});
  return gl::read(gbuffer[3]);
}

/// The least and the greatest distance of what is seen from the ball's centre.
vec2 radii_seen(const Uniforms& uniforms) {
  const Camera camera = {street::camera({1, 2, 3}, vec3(0), 40, view)};
  const Image depths = ball_depths(camera, uniforms);
  vec2 radii(9, 0);
  for_each_pixel(view, [&](int x, int y) {
    const float depth = depths.texel(x, y)[3];
    const float radius =
        glm::length(camera.vector("eye") + depth * camera.ray_through(vec2(x, y) + 0.5F));
    if (depth > 0) radii = {std::min(radii[0], radius), std::max(radii[1], radius)};
  });
  return radii;
}

TEST_CASE("PN triangles make a coarse ball rounder, and displacement moves it along its normals") {
  // The middle triangle of each octant is the furthest in.
  CHECK_THAT(radii_seen({})[0], near(std::sqrt(2.0 / 3), 0.002));
  // Its centre is (3V + 6E + 6B)/27 in Vlachos's control points, which is 7/6 of the flat one.
  const vec2 curved = radii_seen({{"pieces_per_radian", 100}});
  CHECK_THAT(curved[0], near(std::sqrt(2.0 / 3) * 7 / 6, 0.002));
  CHECK_THAT(curved[1], near(1, 0.002));
  const vec2 raised = radii_seen({{"pieces_per_radian", 100},
                                  {"fold_depth", 0.4},
                                  {"folds", painted({1, 1}, [](int, int) { return vec4(1); })}});
  CHECK(glm::distance(raised, curved + 0.2F) < 0.005);
}

TEST_CASE("tessellated neighbours leave no cracks, though their factors differ") {
  Image heights(8, 8, 1);
  for (int i = 0; i < 64; ++i) heights.values()[i] = static_cast<float>(i * i % 7) / 6;
  const Uniforms bumpy = {{"pieces_per_radian", 7},
                          {"fold_depth", 0.1},
                          {"axis", vec3(0.01, 0, 0.02)},
                          {"folds", gl::upload({.levels = {heights}}, GL_REPEAT)}};
  const auto cracks = [&](const std::string& changes) {
    int count = 0;
    for (const vec3 eye : {vec3(0.5, 0.8, 1.9), vec3(-1.7, -0.6, 0.9), vec3(1.2, 0.3, -1.7)}) {
      // The ball fills this view, and its far side is more than 2 away.
      const Image depths = ball_depths({street::camera(eye, vec3(0), 32, view)}, bumpy, changes);
      for_each_pixel(
          view, [&](int x, int y) { count += std::abs(depths.texel(x, y)[3] - 1) < 1 ? 0 : 1; });
    }
    return count;
  };
  CHECK(cracks("") == 0);
  CHECK(cracks("#define pbr_edge_factor(a, b, eye, pieces) pbr_edge_factor(a, b, a + a, pieces * "
               "length(a - eye) / 2.0)\n") > 100);
}

}  // namespace
}  // namespace pbrbake::test
