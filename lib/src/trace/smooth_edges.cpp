#include "trace/smooth_edges.h"

#include <algorithm>
#include <numeric>

namespace pbrbake {
namespace {

/// Normals that are 15° apart make a crease.
constexpr double least_smooth_cosine = 0.966;

Vec3 doubled_area(const Mesh& mesh, std::size_t triangle) {
  const auto [a, b, c] = corners_of(mesh, triangle);
  return cross(b - a, c - a);
}

std::vector<std::uint32_t> welded_vertices(const Mesh& mesh) {
  std::vector<std::uint32_t> order(mesh.vertices.size());
  std::iota(order.begin(), order.end(), 0);
  // A vertex that no triangle has may be NaN.
  std::erase_if(order,
                [&](std::uint32_t i) { return std::isnan(length(to_vec3(mesh.vertices[i]))); });
  std::ranges::sort(order, {}, [&](std::uint32_t i) { return std::pair(mesh.vertices[i], i); });
  std::vector<std::uint32_t> first(mesh.vertices.size());
  for (std::size_t i = 0; i < order.size(); ++i) {
    const bool same = i > 0 && mesh.vertices[order[i]] == mesh.vertices[order[i - 1]];
    first[order[i]] = same ? first[order[i - 1]] : order[i];
  }
  return first;
}

}  // namespace

Vec3 flat_normal_of(const Mesh& mesh, std::size_t triangle) {
  const Vec3 across = doubled_area(mesh, triangle);
  return length(across) > 0 ? normalized(across) : Vec3{};
}

double area_of(const Mesh& mesh, std::size_t triangle) {
  return length(doubled_area(mesh, triangle)) / 2;
}

Vec3 corner_normal(const Model& model, std::size_t triangle, int corner, Vec3 flat_normal) {
  const Vec3 normal =
      to_vec3(model.vertex_attributes[model.mesh.triangles[triangle].at(corner)].normal);
  return dot(normal, flat_normal) > 0 ? normal : flat_normal;
}

std::vector<std::uint32_t> smooth_twins(const Model& model) {
  const Mesh& mesh = model.mesh;
  const std::vector<std::uint32_t> welded = welded_vertices(mesh);
  const auto end_of = [&](std::uint32_t side, int end) {
    return welded[mesh.triangles[side / 3].at((side + end) % 3)];
  };
  std::vector<std::pair<std::uint64_t, std::uint32_t>> sides;
  for (std::uint32_t side = 0; side < 3 * mesh.triangles.size(); ++side) {
    if (area_of(mesh, side / 3) == 0) continue;
    const std::uint64_t a = end_of(side, 0);
    const std::uint64_t b = end_of(side, 1);
    sides.emplace_back(std::min(a, b) << 32 | std::max(a, b), side);
  }
  std::ranges::sort(sides);

  const auto are_twins = [&](std::uint32_t a, std::uint32_t b) {
    if (end_of(a, 0) != end_of(b, 1)) return false;
    const Vec3 first = flat_normal_of(mesh, a / 3);
    const Vec3 second = flat_normal_of(mesh, b / 3);
    const auto alike = [&](std::uint32_t end) {
      return dot(corner_normal(model, a / 3, static_cast<int>((a + end) % 3), first),
                 corner_normal(model, b / 3, static_cast<int>((b + 1 - end) % 3), second)) >
             least_smooth_cosine;
    };
    return alike(0) && alike(1);
  };
  std::vector<std::uint32_t> twins(3 * mesh.triangles.size(), no_twin);
  // Even where many triangles share an edge, each looks only a little way ahead.
  constexpr std::size_t most_sharing = 8;
  for (std::size_t i = 0; i < sides.size(); ++i) {
    const std::uint32_t own = sides[i].second;
    for (std::size_t j = i + 1; j < std::min(i + most_sharing, sides.size()) &&
                                sides[j].first == sides[i].first && twins[own] == no_twin;
         ++j) {
      const std::uint32_t other = sides[j].second;
      if (twins[other] == no_twin && are_twins(own, other))
        std::tie(twins[own], twins[other]) = std::pair(other, own);
    }
  }
  return twins;
}

}  // namespace pbrbake
