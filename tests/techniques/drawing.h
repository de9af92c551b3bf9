#pragma once

#include <functional>
#include <glm/gtc/constants.hpp>

#include "example/passes.h"
#include "support/catch.h"

/// For tests that draw with the passes of shaders_ref/example.
namespace pbrbake::test {

using gl::Uniforms;
using glm::ivec2;
using glm::vec2;
using glm::vec3;
using glm::vec4;

inline vec4 pixel_of(const Image& image, int x, int y) {
  const float* texel = image.texel(x, y);
  return {texel[0], texel[1], texel[2], texel[3]};
}

inline void for_each_pixel(ivec2 size, const std::function<void(int x, int y)>& visit) {
  for (int i = 0; i < size.x * size.y; ++i) visit(i % size.x, i / size.x);
}

inline gl::Texture painted(ivec2 size, const std::function<vec4(int x, int y)>& paint) {
  Image image(size.x, size.y, 4);
  for_each_pixel(size, [&](int x, int y) {
    const vec4 value = paint(x, y);
    std::copy_n(&value[0], 4, image.texel(x, y));
  });
  return gl::upload({.levels = {image}});
}

inline double sum_of(const Image& image, int channel) {
  double sum = 0;
  for_each_pixel({image.width(), image.height()},
                 [&](int x, int y) { sum += image.texel(x, y)[channel]; });
  return sum;
}

/// The value of a vec4 expression at each pixel, which it knows as `place`.
inline Image evaluated(ivec2 size, const std::string& declarations, const std::string& expression,
                       const Uniforms& uniforms = {}) {
  const gl::Texture target = gl::blank(size);
  gl::draw({declarations +
                "\nout vec4 result; void main() { vec2 place = gl_FragCoord.xy; result = " +
                expression + "; }",
            {target},
            uniforms});
  return gl::read(target);
}

/// As passes/camera.glsl has it, with the same uniforms.
struct Camera {
  Uniforms uniforms;

  [[nodiscard]] vec3 vector(const std::string& name) const {
    const std::vector<float>& numbers = uniforms.at(name).numbers;
    return {numbers[0], numbers[1], numbers[2]};
  }
  [[nodiscard]] float focal_pixels() const { return uniforms.at("focal_pixels").numbers[0]; }
  [[nodiscard]] vec3 ray_through(vec2 place) const {
    const std::vector<float>& screen = uniforms.at("screen").numbers;
    const vec2 aside = (place - vec2(screen[0], screen[1]) / 2.0F) / focal_pixels();
    return vector("ahead") + vector("right") * aside.x + vector("down") * aside.y;
  }
};

/// An octahedron round a unit sphere's axes, with each face cut into four `cuts` times.
inline gl::Mesh ball_mesh(vec3 centre, float radius, int cuts) {
  std::vector<std::array<vec3, 3>> faces;
  for (int i = 0; i < 8; ++i) {
    const vec3 signs = vec3(i % 2, i / 2 % 2, i / 4) * 2.0F - 1.0F;
    faces.push_back({vec3(signs.x, 0, 0), vec3(0, signs.y, 0), vec3(0, 0, signs.z)});
    if (signs.x * signs.y * signs.z < 0) std::swap(faces.back()[1], faces.back()[2]);
  }
  for (int cut = 0; cut < cuts; ++cut) {
    for (const auto& [a, b, c] : std::exchange(faces, {})) {
      const vec3 ab = glm::normalize(a + b);
      const vec3 bc = glm::normalize(b + c);
      const vec3 ca = glm::normalize(c + a);
      faces.insert(faces.end(), {{a, ab, ca}, {ab, b, bc}, {ca, bc, c}, {ab, bc, ca}});
    }
  }
  gl::Mesh mesh;
  for (const auto& face : faces) {
    for (const vec3 corner : face) {
      mesh.indices.push_back(static_cast<GLuint>(mesh.indices.size()));
      mesh.attributes["POSITION"].emplace_back(centre + radius * corner, 1);
      mesh.attributes["NORMAL"].emplace_back(corner, 0);
    }
  }
  return mesh;
}

/// Those of passes/curved.glsl for a smooth, white thing that is not cut up.
inline Uniforms plain_figure() {
  return {{"folds", painted({1, 1}, [](int, int) { return vec4(0.5F); })},
          {"axis", vec3(0)},
          {"fold_depth", 0},
          {"pieces_per_radian", 0},
          {"colour", vec3(1)},
          {"smoothness", 0.5},
          {"kind", 3}};
}

}  // namespace pbrbake::test
