#include "techniques/drawing.h"

namespace pbrbake::test {
namespace {

TEST_CASE("the G-buffer gives back both normals") {
  const std::string surface =
      "vec3 normal_at(vec2 p) { return vec3(sin(p.y) * cos(p.x), cos(p.y), sin(p.y) * sin(p.x)); "
      "}\n"
      "#define ONE normal_at(0.1 * gl_FragCoord.xy)\n#define OTHER normal_at(0.7 * "
      "gl_FragCoord.yx)\n";
  const std::vector<gl::Texture> gbuffer = street::blank_gbuffer({64, 64}, 4);
  gl::draw({surface + gl::file("camera.glsl") + gl::file("store.glsl") +
                "void main() { store(vec3(0), pbr_metallic_surface(vec3(1), 0.0, 0.5, ONE), OTHER, "
                "STILL, vec3(0)); }",
            gbuffer, street::camera({0, 0, 1}, vec3(0), 40, {64, 64})});
  const Image errors =
      evaluated({64, 64}, surface + gl::file("load.glsl"),
                "vec4(distance(pbr_gbuffer_surface(load(ivec2(place), 1)).normal, ONE), "
                "distance(pbr_unpack_normal(load(ivec2(place), 2).normals.xy), OTHER), 0, 0)",
                {{"gbuffer", gbuffer}});
  CHECK(std::ranges::all_of(errors.values(), [](float error) { return error < 1e-4F; }));
}

TEST_CASE(
    "deferred shading in two passes matches shading every sample, on under a fifth of the pixels") {
  const ivec2 size(480, 360);
  const Uniforms camera = street::camera({0, 1, 6}, vec3(0), 40, size);
  const std::vector<gl::Texture> gbuffer = street::blank_gbuffer(size, 4);
  const gl::Texture depth = gl::blank(size, GL_DEPTH32F_STENCIL8, 4);
  // They overlap and cut through each other. The last two differ only in colour.
  for (const auto& [centre, radius, red] : {std::tuple(vec3(0, 0, -3), 2.5F, 0.2F),
                                            {{-1.5, 0, 0}, 1, 1},
                                            {{-0.7, 0.4, 0.3}, 0.7F, 1},
                                            {{1.4, 0, 0}, 1, 1},
                                            {{1.405, 0, 0}, 1, 0.1F}}) {
    const gl::Mesh ball = ball_mesh(centre, radius, 3);
    gl::draw({gl::file("curved.glsl"), gbuffer,
              camera + plain_figure() + Uniforms{{"colour", vec3(red, 0.5, 0.5)}}, depth, &ball});
  }
  const std::string shade = gl::file("load.glsl") + R"(
    #define AT(i) load(ivec2(gl_FragCoord.xy), i)
    vec4 shade(PbrGbuffer stored) {
      PbrSurface surface = pbr_gbuffer_surface(stored);
      vec3 l = vec3(0.6, 0.64, 0.48);
      return vec4(surface.albedo * (0.1 + max(dot(pbr_unpack_normal(stored.normals.xy), l), 0.0)) +
                  pbr_direct_ggx(surface.f0, 0.3, surface.normal, vec3(0, 0, 1), l), 1);
    }
    vec4 every_sample() { return (shade(AT(0)) + shade(AT(1)) + shade(AT(2)) + shade(AT(3))) / 4.0; })";
  const gl::Texture target = gl::blank(size);
  const double edges = street::shade_in_two_passes({shade + R"(
    uniform float second_pass; out vec4 result;
    void main() {
      if (second_pass == 0.0 && pbr_is_edge(PbrGbuffer[](AT(0), AT(1), AT(2), AT(3)))) discard;
      result = second_pass == 0.0 ? shade(AT(0)) : every_sample();
    })",
                                                    {target},
                                                    {{"gbuffer", gbuffer}}});
  const Image expected = evaluated(size, shade, "every_sample()", {{"gbuffer", gbuffer}});
  const auto worst_in = [&](const Image& image) {
    float worst = 0;
    for (std::size_t i = 0; i < image.values().size(); ++i)
      worst = worse(worst, std::abs(image.values()[i] - expected.values()[i]));
    return worst;
  };
  CHECK(worst_in(gl::read(target)) < 0.03);
  CHECK(worst_in(evaluated(size, shade, "shade(AT(0))", {{"gbuffer", gbuffer}})) > 0.3);
  CHECK(edges > 0.005);
  CHECK(edges < 0.2);
}

}  // namespace
}  // namespace pbrbake::test
