#include "passes.h"

namespace street {
namespace {

constexpr const char* webgl2 = "300 es";

}  // namespace

gl::Uniforms camera(glm::vec3 eye, glm::vec3 target, float field_of_view, glm::ivec2 size) {
  const glm::vec3 ahead = glm::normalize(target - eye);
  const glm::vec3 right = glm::normalize(glm::cross(ahead, {0, 1, 0}));
  return {{"eye", eye},
          {"ahead", ahead},
          {"right", right},
          {"down", glm::cross(ahead, right)},
          {"screen", glm::vec2(size)},
          {"focal_pixels", 0.5 * size.y / std::tan(glm::radians(field_of_view) / 2)}};
}

std::vector<gl::Texture> blank_gbuffer(glm::ivec2 size, int samples) {
  return {gl::blank(size, GL_SRGB8_ALPHA8, samples), gl::blank(size, GL_SRGB8_ALPHA8, samples),
          gl::blank(size, GL_RGBA16, samples), gl::blank(size, GL_RGBA32F, samples)};
}

double shade_in_two_passes(gl::Pass pass) {
  const glm::ivec2 size = pass.targets[0].size;
  pass.depth = gl::blank(size, GL_DEPTH32F_STENCIL8);
  pass.mode = gl::Mode::set_stencil;
  pass.uniforms.insert_or_assign("second_pass", 0);
  gl::draw(pass);
  pass.mode = gl::Mode::where_stencil_is_not_set;
  pass.uniforms.insert_or_assign("second_pass", 1);
  return 1.0 * gl::draw(pass) / (size.x * size.y);
}

gl::Texture shadow_mask(const gl::Texture& beyond, const gl::Uniforms& uniforms) {
  const gl::Texture mask = gl::blank(beyond.size);
  gl::draw({.shader = gl::file("shadow_mask.glsl"),
            .targets = {mask},
            .uniforms = uniforms + gl::Uniforms{{"movers", beyond}},
            .quads = beyond.size.x * beyond.size.y,
            .mode = gl::Mode::add,
            .version = webgl2});
  return mask;
}

gl::Texture bokeh_layer(const gl::Texture& scene, double layer, const gl::Uniforms& uniforms) {
  const glm::ivec2 size = scene.size / 2;
  const std::vector<gl::Texture> halved = {gl::blank(size), gl::blank(size, GL_R32F)};
  gl::draw({.shader = gl::file("bokeh_halve.glsl"),
            .targets = halved,
            .uniforms = uniforms + gl::Uniforms{{"scene", scene}, {"layer", layer}},
            .version = webgl2});
  const gl::Texture sum = gl::blank(size);
  gl::draw({.shader = gl::file("bokeh_scatter.glsl"),
            .targets = {sum},
            .uniforms = uniforms + gl::Uniforms{{"lights", halved[0]}, {"circles", halved[1]}},
            .quads = size.x * size.y,
            .mode = gl::Mode::add,
            .version = webgl2});
  return sum;
}

gl::Texture depth_of_field(const gl::Texture& scene, const gl::Uniforms& uniforms) {
  const gl::Texture resolved = gl::blank(scene.size);
  gl::draw({.shader = gl::file("bokeh_resolve.glsl"),
            .targets = {resolved},
            .uniforms = uniforms + gl::Uniforms{{"scene", scene},
                                                {"foreground", bokeh_layer(scene, -1, uniforms)},
                                                {"background", bokeh_layer(scene, 1, uniforms)}},
            .version = webgl2});
  return resolved;
}

}  // namespace street
