// The street's shapes and lights.

#include <random>

#include "scene.h"

namespace street {
namespace {

/// Its front is towards across × up. UVs are the place along the axes, in tiles.
void add_quad(Part& part, vec3 centre, vec3 across, vec3 up) {
  auto& [attributes, indices] = part.mesh;
  const auto first = static_cast<GLuint>(attributes["POSITION"].size());
  const vec3 normal = glm::normalize(glm::cross(across, up));
  for (const vec3 at :
       {centre - across - up, centre + across - up, centre - across + up, centre + across + up}) {
    const vec2 uv = {std::abs(normal.x) > 0.5F ? at.z : at.x,
                     std::abs(normal.y) > 0.5F ? at.z : -at.y};
    attributes["POSITION"].emplace_back(at, 1);
    attributes["NORMAL"].emplace_back(normal, 0);
    attributes["TEXCOORD_0"].emplace_back(uv / part.tile, 0, 0);
  }
  indices.insert(indices.end(), {first, first + 1, first + 2, first + 2, first + 1, first + 3});
}

void add_box(Part& part, vec3 centre, vec3 half_size) {
  const glm::mat3 axes = {{half_size.x, 0, 0}, {0, half_size.y, 0}, {0, 0, half_size.z}};
  for (int i = 0; i < 3; ++i) {
    for (const float side : {-1.0F, 1.0F})
      add_quad(part, centre + side * axes[i], side * axes[(i + 1) % 3], axes[(i + 2) % 3]);
  }
}

class Builder {
 public:
  Scene build() && {
    add_quad(road_, {0, 0, -22}, {4.5, 0, 0}, {0, 0, -28});
    for (const float side : {-1.0F, 1.0F}) {
      add_box(pavement_, {3.6 * side, 0.05, -22}, {0.9, 0.06, 28});
      for (int house = 0; house < 8; ++house)
        add_house(side, side - 6.4F * static_cast<float>(house), house);
      for (int post = 0; post < 9; ++post)
        add_box(iron_, {2.85 * side, 0.5, -7.4 - side - 3.2 * post}, {0.04, 0.4, 0.04});
    }
    add_box(walls_[0], {0, 3, -49}, {5, 3, 1});
    add_lamp({-2.3, 4.1, -12.5}, {44, 27, 12});
    add_lamp({2.3, 4.1, -19}, {44, 27, 12});
    add_lamp({-2.3, 4.1, -30}, {30, 42, 55});
    add_van({1.7, 0, -24});
    for (const float z : {-15.0F, -21.0F, -28.0F, -37.0F}) add_festoon(z);
    add_sign({"CLUB", {-0.6, 3.7, -47.5}, {2.4, 0.85}, {0.25, 0.35, 1}});
    add_sign({"EAT", {3, 4.4, -26}, {0.55, 1.4}, {0.3, 1, 0.3}});
    add_sign({"TEA", {-3.1, 2.3, -15}, {0.75, 0.36}, {1, 0.4, 0.05}});
    add_sign({"HOTEL", {3.1, 2.95, -11.5}, {0.42, 1.4}, {1, 0.04, 0.25}});
    add_sign({"BAR", {-3.05, 2.1, -8.6}, {0.72, 0.36}, {0.03, 0.7, 1}});
    add_sign({"OPEN", {3.3, 1.4, -6.9}, {0.5, 0.2}, {1, 0.1, 0.04}});
    // A doorway behind the camera lights the figure's back.
    scene_.lights.push_back({{-3.2, 1.9, -3}, {17, 14, 12}});
    scene_.parts = {road_,  pavement_, walls_[0], walls_[1], walls_[2], iron_,
                    glass_, paint_,    rooms_[0], rooms_[1], rooms_[2]};
    scene_.grounds = 2;
    scene_.bulbs.insert(scene_.bulbs.end(), festoons_.begin(), festoons_.end());
    scene_.bulbs.push_back(wires_);
    return std::move(scene_);
  }

 private:
  float random() { return static_cast<float>(numbers_() % 1000) / 1000; }

  /// `at` is on a wall that faces the middle of the street.
  void add_window(Part& pane, vec3 at, vec2 half_size, int bars) {
    const float side = glm::sign(at.x);
    add_quad(pane, at - vec3(0.02 * side, 0, 0), {0, 0, side * half_size.x}, {0, half_size.y, 0});
    for (const float end : {-1.0F, 1.0F})
      add_box(iron_, at + vec3(0, end * half_size.y, 0), {0.11, 0.04, half_size.x + 0.08});
    for (int bar = 0; bar <= bars; ++bar) {
      add_box(iron_, at + vec3(0, 0, half_size.x * (2.0 * bar / bars - 1)),
              {0.06, half_size.y, 0.03});
    }
  }

  void add_house(float side, float z, int number) {
    const float wall = side * (3.9F + 0.3F * random());
    const float height = 7 + 4 * random();
    const int style = (number + (side > 0 ? 1 : 0)) % 3;
    add_box(walls_.at(style), {wall + side * 0.4, height / 2, z}, {0.4, height / 2, 3.2});
    add_box(walls_.at(style), {wall, 1.6, z + 2.9}, {0.2, 1.6, 0.3});
    add_box(iron_, {wall, 3.2, z}, {0.25, 0.09, 3.2});
    add_box(iron_, {wall - side * 0.1, height / 2, z - 3}, {0.05, height / 2, 0.05});
    add_window(random() < 0.8F ? rooms_.at(style) : glass_, {wall, 1.65, z - 0.9}, {1.5, 0.85}, 3);
    add_window(glass_, {wall, 1.2, z + 1.7}, {0.45, 1.08}, 1);
    for (int floor = 0; floor < 2; ++floor) {
      for (const float along : {-2.0F, 0.0F, 2.0F}) {
        add_window(random() < 0.3F ? rooms_[0] : glass_, {wall, 4.4 + 1.9 * floor, z + along},
                   {0.42, 0.58}, 1);
      }
    }
    add_box(paint_, {wall - side * 0.2, 3.9, z + 1}, {0.2, 0.22, 0.35});
  }

  void add_lamp(vec3 at, vec3 colour) {
    const float side = glm::sign(at.x);
    add_box(iron_, {at.x + 0.7 * side, at.y / 2 + 0.15, at.z}, {0.05, at.y / 2 + 0.15, 0.05});
    add_box(iron_, at + vec3(0.25 * side, 0.3, 0), {0.5, 0.04, 0.1});
    add_box(scene_.bulbs.emplace_back(Kind::glowing, 4.0F * colour), at + vec3(0, 0.2, 0),
            {0.1, 0.04, 0.08});
    scene_.lights.push_back({at, colour});
  }

  void add_van(vec3 at) {
    add_box(paint_, at + vec3(0, 1.2, 0), {0.9, 0.85, 2.2});
    for (const float side : {-0.75F, 0.75F}) {
      add_box(iron_, at + vec3(side, 0.2, 1.4), {0.12, 0.2, 0.3});
      add_box(festoons_[2], at + vec3(side, 0.8, 2.25), vec3(0.04F));
    }
  }

  /// A string of bulbs that sags across the street.
  void add_festoon(float z) {
    const auto point = [&](int i) {
      const float x = static_cast<float>(i) / 7;
      return vec3(4 * x, 3.9 + 0.9 * x * x + 0.3 * x * std::sin(z), z + x * std::cos(z));
    };
    for (int i = -7; i < 7; ++i) {
      add_quad(wires_, (point(i) + point(i + 1)) / 2.0F, (point(i + 1) - point(i)) / 2.0F,
               {0, 0.008, 0});
      add_box(festoons_.at(numbers_() % 5 % 3), point(i) - vec3(0, 0.06, 0), vec3(0.02F));
    }
  }

  void add_sign(const Sign& sign) {
    const float area = 4 * sign.half_size.x * sign.half_size.y;
    add_box(iron_, sign.centre - vec3(0, 0, 0.06), {sign.half_size + 0.03F, 0.05});
    add_box(iron_, sign.centre + vec3(glm::sign(sign.centre.x) * 0.6, sign.half_size.y, -0.06),
            {0.6, 0.025, 0.025});
    scene_.signs.push_back(sign);
    scene_.lights.push_back({sign.centre + vec3(-0.2 * glm::sign(sign.centre.x), 0, 0.45),
                             sign.colour * (6 + 6 * area)});
  }

  Scene scene_;
  std::minstd_rand numbers_{5};  // NOLINT(bugprone-random-generator-seed): one street for all.
  Part road_{Kind::still, vec3(0.32F), "asphalt", 7};
  Part pavement_{Kind::still, vec3(0.6F), "brick", 3.5};
  std::array<Part, 3> walls_{{{Kind::still, {1, 0.55, 0.42}, "brick", 1.4F},
                              {Kind::still, {0.75, 0.8, 0.85}, "brick", 2.8F},
                              {Kind::still, {0.95, 0.75, 0.55}, "brick", 1.4F}}};
  Part iron_{Kind::still, vec3(0.025F)};
  Part glass_{Kind::still, vec3(0.006F)};
  Part paint_{Kind::still, vec3(0.16F)};
  Part wires_{Kind::glowing, vec3(0.003F)};
  std::array<Part, 3> rooms_{{{Kind::glowing, {1.5, 0.7, 0.25}, "room", 3.3F},
                              {Kind::glowing, {0.25, 0.8, 0.9}, "room", 3.3F},
                              {Kind::glowing, {1.6, 0.55, 0.3}, "room", 3.3F}}};
  std::array<Part, 3> festoons_{{{Kind::glowing, {110, 55, 16}},
                                 {Kind::glowing, {80, 60, 36}},
                                 {Kind::glowing, {110, 6, 5}}}};
};

}  // namespace

Scene make_street() {
  return Builder().build();
}

gl::Mesh sign_mesh(const Sign& sign) {
  Part part{Kind::glowing, {}};
  add_quad(part, sign.centre, {sign.half_size.x, 0, 0}, {0, sign.half_size.y, 0});
  part.mesh.attributes["TEXCOORD_0"] = {{0, 1, 0, 0}, {1, 1, 0, 0}, {0, 0, 0, 0}, {1, 0, 0, 0}};
  return part.mesh;
}

}  // namespace street
