#include "trace/smooth_edges.h"

#include <algorithm>
#include <numeric>

namespace pbrbake {
namespace {

/// Normals that are 15° apart make a crease.
constexpr double least_smooth_cosine = 0.966;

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

std::vector<std::uint32_t> smooth_twins(const LitSurface& surface, const Model& model) {
  const Mesh& mesh = surface.mesh;
  const std::vector<std::uint32_t> welded = welded_vertices(mesh);
  const auto end_of = [&](std::uint32_t side, int end) {
    return welded[mesh.triangles[side / 3].at((side + end) % 3)];
  };
  std::vector<std::pair<std::uint64_t, std::uint32_t>> sides;
  for (std::uint32_t side = 0; side < 3 * mesh.triangles.size(); ++side) {
    if (surface.triangles[side / 3].scale == 0) continue;
    const std::uint64_t a = end_of(side, 0);
    const std::uint64_t b = end_of(side, 1);
    sides.emplace_back(std::min(a, b) << 32 | std::max(a, b), side);
  }
  std::ranges::sort(sides);

  const auto are_twins = [&](std::uint32_t a, std::uint32_t b) {
    const ModelPart& own = model.parts[surface.triangles[a / 3].part];
    const ModelPart& other = model.parts[surface.triangles[b / 3].part];
    if (end_of(a, 0) != end_of(b, 1) || (&own != &other && own.uses.size() + other.uses.size() > 2))
      return false;
    const Vec3 first = flat_normal_of(mesh, a / 3);
    const Vec3 second = flat_normal_of(mesh, b / 3);
    const auto normal_at = [&](std::uint32_t side, std::uint32_t end, Vec3 flat) {
      return shading_normal(to_vec3(surface.normals[mesh.triangles[side / 3].at((side + end) % 3)]),
                            flat);
    };
    const auto alike = [&](std::uint32_t end) {
      return dot(normal_at(a, end, first), normal_at(b, 1 - end, second)) > least_smooth_cosine;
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
