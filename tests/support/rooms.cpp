#include "support/rooms.h"

#include <algorithm>

namespace pbrbake::test {

namespace {

Vec3 corner_of(const Mesh& mesh, std::uint32_t index) {
  return {mesh.vertices[index][0], mesh.vertices[index][1], mesh.vertices[index][2]};
}

}  // namespace

Mesh prism(const std::vector<std::array<float, 2>>& outline, float floor, float roof) {
  Mesh mesh;
  const auto count = static_cast<std::uint32_t>(outline.size());
  for (std::uint32_t i = 0; i < count; ++i) {
    mesh.vertices.push_back({outline[i][0], floor, outline[i][1]});
    mesh.vertices.push_back({outline[i][0], roof, outline[i][1]});
    const std::uint32_t next = 2 * ((i + 1) % count);
    mesh.triangles.push_back({2 * i, 2 * i + 1, next});
    mesh.triangles.push_back({next, 2 * i + 1, next + 1});
    if (i == 0 || next == 0) continue;
    mesh.triangles.push_back({0, 2 * i, next});
    mesh.triangles.push_back({1, next + 1, 2 * i + 1});
  }
  return mesh;
}

Mesh box_mesh(Vec3 centre, Vec3 half_size) {
  const Float4 low = to_float4(centre - half_size);
  const Float4 high = to_float4(centre + half_size);
  return prism({{low[0], low[2]}, {high[0], low[2]}, {high[0], high[2]}, {low[0], high[2]}}, low[1],
               high[1]);
}

Mesh torus_mesh(double radius, double thickness, int segments, int sides) {
  Mesh mesh;
  const auto index = [&](int i, int j) {
    return static_cast<std::uint32_t>(i % segments * sides + j % sides);
  };
  for (int i = 0; i < segments; ++i) {
    for (int j = 0; j < sides; ++j) {
      const double out = radius + thickness * std::cos(2 * pi * j / sides);
      const Float4 at = to_float4({out * std::cos(2 * pi * i / segments),
                                   thickness * std::sin(2 * pi * j / sides),
                                   out * std::sin(2 * pi * i / segments)});
      mesh.vertices.push_back({at[0], at[1], at[2]});
      mesh.triangles.push_back({index(i, j), index(i, j + 1), index(i + 1, j)});
      mesh.triangles.push_back({index(i + 1, j), index(i, j + 1), index(i + 1, j + 1)});
    }
  }
  return mesh;
}

Mesh inside_out(Mesh mesh) {
  for (auto& triangle : mesh.triangles) std::swap(triangle[1], triangle[2]);
  return mesh;
}

Mesh both(Mesh first, const Mesh& second) {
  const auto shift = static_cast<std::uint32_t>(first.vertices.size());
  first.vertices.insert(first.vertices.end(), second.vertices.begin(), second.vertices.end());
  for (const auto [a, b, c] : second.triangles)
    first.triangles.push_back({a + shift, b + shift, c + shift});
  return first;
}

std::string obj_text(const Mesh& mesh) {
  std::string text;
  for (const auto [x, y, z] : mesh.vertices) text += fmt::format("v {} {} {}\n", x, y, z);
  for (const auto [a, b, c] : mesh.triangles)
    text += fmt::format("f {} {} {}\n", a + 1, b + 1, c + 1);
  return text;
}

double distance_along(const Mesh& mesh, Vec3 from, Vec3 ray) {
  double nearest = INFINITY;
  for (const auto [i, j, k] : mesh.triangles) {
    const Vec3 a = corner_of(mesh, i) - from;
    const Vec3 b = corner_of(mesh, j) - from;
    const Vec3 c = corner_of(mesh, k) - from;
    const std::array sides = {dot(ray, cross(a, b)), dot(ray, cross(b, c)), dot(ray, cross(c, a))};
    if (std::ranges::min(sides) < -1e-12 && std::ranges::max(sides) > 1e-12) continue;
    const double away = dot(a, cross(b, c)) / (sides[0] + sides[1] + sides[2]);
    if (away > 1e-9) nearest = std::min(nearest, away);
  }
  return nearest;
}

Vec3 wallpaper(Vec3 at) {
  return {1.2 + std::sin(1.5 * at.x + at.y), 1.2 + std::sin(2 * at.y - 0.5 * at.z),
          1.2 + std::cos(1.3 * at.z + 0.4 * at.x)};
}

Image traced_cube(const Mesh& room, Vec3 from, int size) {
  return paint(Shape::cube, size,
               [&](Vec3 ray) { return wallpaper(from + ray * distance_along(room, from, ray)); });
}

}  // namespace pbrbake::test
