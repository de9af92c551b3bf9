// A woman in a raincoat, walking away. She is a few coarse tubes, which tessellation makes round.

#include <fstream>
#include <glm/gtc/constants.hpp>
#include <random>

#include "scene.h"

namespace street {
namespace {

/// A cross-section, with its half sizes from side to side and from front to back.
struct Ring {
  vec3 centre;
  vec2 radii;
};

constexpr vec3 head = {0.012F, 1.615F, -0.02F};

/// She is modelled facing -Z, and is turned a little to the right.
vec3 placed(vec3 point) {
  return figure_place + glm::mat3(0.88, 0, 0.475, 0, 1, 0, -0.475, 0, 0.88) * point;
}

/// The rings run upwards.
void add_tube(Part& part, const std::vector<Ring>& rings, GLuint sides = 6) {
  std::vector<vec4>& positions = part.mesh.attributes["POSITION"];
  std::vector<vec4>& normals = part.mesh.attributes["NORMAL"];
  const auto first = static_cast<GLuint>(positions.size());
  const vec3 along = glm::normalize(rings.back().centre - rings.front().centre);
  const vec3 back = glm::normalize(glm::cross({1, 0, 0}, along));
  for (const auto& [centre, radii] : rings) {
    for (GLuint side = 0; side < sides; ++side) {
      const float angle =
          glm::two_pi<float>() * static_cast<float>(side) / static_cast<float>(sides);
      positions.emplace_back(placed(centre + glm::cross(along, back) * radii.x * std::sin(angle) +
                                    back * radii.y * std::cos(angle)),
                             1);
    }
  }
  normals.resize(positions.size());
  for (GLuint at = first; at + sides < positions.size(); ++at) {
    const GLuint next = at - (at - first) % sides + (at - first + 1) % sides;
    part.mesh.indices.insert(part.mesh.indices.end(),
                             {at, next, at + sides, at + sides, next, next + sides});
    const vec3 normal = glm::normalize(glm::cross(vec3(positions[next + sides] - positions[at]),
                                                  vec3(positions[at + sides] - positions[next])));
    for (const GLuint corner : {at, next, at + sides, next + sides})
      normals[corner] += vec4(normal, 0);
  }
  for (vec4& normal : std::span(normals).subspan(first)) normal = glm::normalize(normal);
}

void add_ball(Part& part, vec3 centre, vec3 radii) {
  std::vector<Ring> rings;
  for (const float angle : {-1.55F, -0.8F, 0.0F, 0.8F, 1.55F}) {
    rings.push_back(
        {centre + vec3(0, radii.y * std::sin(angle), 0), vec2(radii.x, radii.z) * std::cos(angle)});
  }
  add_tube(part, rings);
}

void add_leg(Part& skin, Part& boots, vec3 hip, vec3 knee, vec3 ankle, vec3 toe) {
  const auto shin = [&](float up, float radius) {
    return Ring{glm::mix(ankle, knee, up), vec2(radius)};
  };
  add_tube(skin, {shin(0.2F, 0.033F), shin(0.65F, 0.054F), shin(1, 0.047F), {hip, vec2(0.085F)}});
  add_tube(boots,
           {shin(-0.16F, 0.002F), shin(-0.1F, 0.034F), shin(0.05F, 0.035F), shin(0.4F, 0.052F)});
  add_tube(boots, {{toe, vec2(0.008F)},
                   {glm::mix(toe, ankle, 0.35F) - vec3(0, 0.015, 0), {0.042, 0.026}},
                   {ankle, vec2(0.034F)}});
}

}  // namespace

std::vector<Part> make_figure() {
  Part coat{
      .kind = Kind::cloth, .colour = {0.5, 0.018, 0.02}, .smoothness = 0.68F, .fold_depth = 0.05F};
  Part sleeves{
      .kind = Kind::cloth, .colour = coat.colour, .smoothness = 0.68F, .fold_depth = 0.008F};
  Part leather{.kind = Kind::cloth, .colour = vec3(0.015F), .smoothness = 0.72F};
  Part skin{.kind = Kind::skin, .colour = skin_albedo, .smoothness = 0.5F};
  Part umbrella{.kind = Kind::cloth, .colour = {0.02, 0.025, 0.04}, .smoothness = 0.65F};
  add_tube(coat,
           {{{-0.02, 0.6, 0.04}, {0.255, 0.22}},
            {{-0.015, 0.8, 0.025}, {0.215, 0.17}},
            {{-0.01, 0.96, 0.015}, {0.18, 0.135}},
            {{0, 1.09, 0}, {0.122, 0.092}},
            {{0.005, 1.27, -0.01}, {0.155, 0.115}},
            {{0.005, 1.41, 0}, {0.175, 0.085}},
            {{0.008, 1.47, 0}, {0.06, 0.055}}},
           8);
  add_tube(leather, {{{0, 1.065, 0}, {0.134, 0.104}}, {{0, 1.11, 0}, {0.131, 0.102}}}, 8);
  add_tube(sleeves, {{{-0.265, 0.92, 0.03}, vec2(0.036F)},
                     {{-0.225, 1.14, 0.06}, vec2(0.044F)},
                     {{-0.188, 1.32, 0.015}, vec2(0.047F)},
                     {{-0.165, 1.395, 0}, vec2(0.044F)},
                     {{-0.11, 1.435, 0}, vec2(0.025F)}});
  add_tube(sleeves, {{{0.235, 1.14, -0.02}, vec2(0.042F)},
                     {{0.195, 1.32, -0.005}, vec2(0.047F)},
                     {{0.172, 1.395, 0}, vec2(0.044F)},
                     {{0.12, 1.435, 0}, vec2(0.025F)}});
  add_tube(sleeves, {{{0.235, 1.14, -0.02}, vec2(0.042F)}, {{0.21, 1.26, -0.22}, vec2(0.036F)}});
  add_ball(sleeves, {0.235, 1.14, -0.02}, vec3(0.043F));
  add_ball(skin, {-0.272, 0.86, 0.02}, {0.02, 0.08, 0.036});
  add_ball(skin, {0.2, 1.29, -0.26}, {0.032, 0.045, 0.042});
  add_ball(skin, head, {0.072, 0.108, 0.092});
  add_tube(skin, {{{0.008, 1.44, 0}, vec2(0.045F)}, {head, vec2(0.042F)}});
  add_leg(skin, leather, {-0.085, 0.9, 0}, {-0.075, 0.5, -0.1}, {-0.05, 0.1, -0.14},
          {-0.055, 0.01, -0.31});
  add_leg(skin, leather, {0.08, 0.9, 0}, {0.06, 0.5, 0.06}, {0.035, 0.17, 0.3}, {0.04, 0, 0.2});

  const auto on_shaft = [](float up, float radius) {
    return Ring{vec3(0.2, 1.29, -0.26) + up * vec3(-0.14, 0.98, 0.14), vec2(radius)};
  };
  add_tube(leather, {on_shaft(-0.1F, 0.007F), on_shaft(0.82F, 0.005F)}, 4);
  add_tube(umbrella, {on_shaft(0.52F, 0.52F), on_shaft(0.66F, 0.36F), on_shaft(0.75F, 0.005F)}, 8);
  return {coat, sleeves, leather, skin, umbrella};
}

void write_hair_guides(const fs::path& file) {
  std::minstd_rand numbers(1);  // NOLINT(bugprone-random-generator-seed): one street for all.
  const auto random = [&] { return static_cast<float>(numbers() % 1000) / 1000; };
  std::ofstream obj(file);
  for (int guide = 0; guide < 700; ++guide) {
    // Each runs from the crown round the skull, falls, and is lifted by the wind.
    const float angle = 4.4F * (random() - 0.5F);
    const vec3 outwards = {std::sin(angle), 0, std::cos(angle)};
    const vec3 skull = vec3(0.078, 0.113, 0.098) + 0.012F * random();
    const vec3 wind =
        vec3(-0.04, 0, 0.045) + vec3(-0.2 * std::pow(random(), 5), 0, 0.04 * random());
    const float fall = 0.2F + 0.14F * random();
    for (int i = 0; i < 10; ++i) {
      const float round = 0.39F * static_cast<float>(std::min(i, 4));
      const float down = static_cast<float>(std::max(i - 4, 0)) / 5;
      const vec3 wave = outwards * (0.012F * down * std::sin(7 * down + 5 * angle));
      const vec3 at =
          placed(head + skull * (outwards * std::sin(round) + vec3(0, std::cos(round), 0)) +
                 wind * down * std::sqrt(down) + wave + vec3(0, -fall * down, 0.03 * down));
      obj << "v " << at.x << ' ' << at.y << ' ' << at.z << '\n';
    }
    obj << "l -10 -9 -8 -7 -6 -5 -4 -3 -2 -1\n";
  }
}

}  // namespace street
