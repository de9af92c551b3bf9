// An island grows from its largest triangle over smooth edges, for as long as triangles face within
// 35° of that one. It is projected onto that triangle's plane, so none of them is flipped or
// shrinks by more than a fifth. A ramp can still wind over itself. Such an island keeps its older
// half.

#include "trace/uv_islands.h"

#include <algorithm>
#include <numeric>

#include "trace/smooth_edges.h"
#include "trace/uv_overlap.h"

namespace pbrbake {
namespace {

constexpr double least_island_cosine = 0.82;

/// Of points in x and y, by Andrew's monotone chain.
std::vector<Vec3> convex_outline(std::vector<Vec3> points) {
  std::ranges::sort(points, {}, [](Vec3 p) { return std::pair(p.x, p.y); });
  std::vector<Vec3> outline;
  for (int half = 0; half < 2; ++half) {
    const std::size_t start = outline.size();
    for (const Vec3 point : points) {
      while (outline.size() > start + 1 &&
             cross(outline.back() - outline[outline.size() - 2], point - outline.back()).z <= 0)
        outline.pop_back();
      outline.push_back(point);
    }
    outline.pop_back();
    std::ranges::reverse(points);
  }
  return outline;
}

Bounds bounds_along(std::span<const Vec3> points, Vec3 axis) {
  Bounds bounds;
  for (const Vec3 point : points) bounds.add({dot(point, axis), cross(axis, point).z, 0});
  return bounds;
}

/// The direction of the long side of the smallest rectangle round the points.
Vec3 tightest_axis(std::span<const Vec3> outline) {
  Vec3 best{1, 0, 0};
  double least = HUGE_VAL;
  for (std::size_t i = 0; i < outline.size(); i += 1 + outline.size() / 256) {
    const Vec3 side = outline[(i + 1) % outline.size()] - outline[i];
    if (length(side) == 0) continue;
    const Vec3 axis = normalized(side);
    const Vec3 size = bounds_along(outline, axis).size();
    if (size.x * size.y >= least) continue;
    least = size.x * size.y;
    best = size.x >= size.y ? axis : Vec3{-axis.y, axis.x, 0};
  }
  return best;
}

/// Sets its size and its triangles' UVs, and returns whether it overlaps itself.
bool lay_flat(const Mesh& mesh, Vec3 normal, UvIsland& island, CornerUvs& uvs) {
  const Vec3 origin = corners_of(mesh, island.triangles.front())[0];
  const Vec3 right =
      normalized(cross(std::abs(normal.y) < 0.7 ? Vec3{0, 1, 0} : Vec3{0, 0, 1}, normal));
  const Vec3 down = cross(right, normal);
  std::vector<Vec3> points;
  double area = 0;
  double projected = 0;
  for (const std::uint32_t triangle : island.triangles) {
    for (const Vec3 corner : corners_of(mesh, triangle))
      points.push_back({dot(corner - origin, right), dot(corner - origin, down), 0});
    area += area_of(mesh, triangle);
    projected += area_of(mesh, triangle) * dot(flat_normal_of(mesh, triangle), normal);
  }
  const std::vector<Vec3> outline = convex_outline(points);
  const Vec3 axis = tightest_axis(outline);
  const Bounds bounds = bounds_along(outline, axis);
  // This gives back the area that the projection took.
  const double scale = std::sqrt(area / projected);
  island.area = area;
  island.width = bounds.size().x * scale;
  island.height = bounds.size().y * scale;
  CornerUvs in_square(island.triangles.size());
  for (std::size_t i = 0; i < points.size(); ++i) {
    const Vec3 at = Vec3{dot(points[i], axis), cross(axis, points[i]).z, 0} - bounds.least;
    uvs[island.triangles[i / 3]].at(i % 3) = {static_cast<float>(at.x * scale),
                                              static_cast<float>(at.y * scale)};
    in_square[i / 3].at(i % 3) = {static_cast<float>(at.x / (bounds.size().x + 1e-300)),
                                  static_cast<float>(at.y / (bounds.size().y + 1e-300))};
  }
  const auto count = static_cast<double>(island.triangles.size());
  return count > 3 && overlapping_share(
                          in_square, static_cast<int>(std::min(12 * std::sqrt(count), 1024.0))) > 0;
}

}  // namespace

std::vector<UvIsland> grow_islands(LitSurface& surface, std::span<const std::uint32_t> twins) {
  const Mesh& mesh = surface.mesh;
  CornerUvs& uvs = surface.uvs;
  uvs.assign(mesh.triangles.size(), {});
  std::vector<std::pair<double, std::uint32_t>> seeds;
  for (std::uint32_t triangle = 0; triangle < mesh.triangles.size(); ++triangle) {
    if (const double area = area_of(mesh, triangle); area * surface.triangles[triangle].scale > 0)
      seeds.emplace_back(-area, triangle);
  }
  std::ranges::sort(seeds);
  std::vector<bool> taken(mesh.triangles.size());
  std::vector<UvIsland> islands;
  for (const auto& [order, seed] : seeds) {
    // A triangle that an island gives back comes later in this order, so it can still be a seed.
    if (taken[seed]) continue;
    const Vec3 normal = flat_normal_of(mesh, seed);
    UvIsland& island = islands.emplace_back(UvIsland{{seed}});
    std::vector<std::uint32_t>& triangles = island.triangles;
    taken[seed] = true;
    for (std::size_t i = 0; i < triangles.size(); ++i) {
      for (const std::uint32_t twin : twins.subspan(3 * std::size_t{triangles[i]}, 3)) {
        if (twin == no_twin || taken[twin / 3] ||
            dot(flat_normal_of(mesh, twin / 3), normal) < least_island_cosine)
          continue;
        taken[twin / 3] = true;
        triangles.push_back(twin / 3);
      }
    }
    while (lay_flat(mesh, normal, island, uvs)) {
      for (const std::uint32_t triangle : std::span(triangles).subspan(triangles.size() / 2))
        taken[triangle] = false;
      triangles.resize(triangles.size() / 2);
    }
  }
  return islands;
}

std::vector<UvIsland> in_squares(const UvIsland& island, double side, LitSurface& surface) {
  std::map<std::array<double, 2>, std::pair<UvIsland, Bounds>> squares;
  for (const std::uint32_t triangle : island.triangles) {
    const auto [a, b, c] = surface.uvs[triangle];
    auto& [piece, bounds] = squares[{std::floor((a[0] + b[0] + c[0]) / (3 * side)),
                                     std::floor((a[1] + b[1] + c[1]) / (3 * side))}];
    piece.triangles.push_back(triangle);
    piece.area += area_of(surface.mesh, triangle);
    for (const auto [u, v] : {a, b, c}) bounds.add({u, v, 0});
  }
  std::vector<UvIsland> pieces;
  for (auto& [square, content] : squares) {
    auto& [piece, bounds] = content;
    piece.width = bounds.size().x;
    piece.height = bounds.size().y;
    for (const std::uint32_t triangle : piece.triangles) {
      for (auto& [u, v] : surface.uvs[triangle]) {
        u -= static_cast<float>(bounds.least.x);
        v -= static_cast<float>(bounds.least.y);
      }
    }
    pieces.push_back(std::move(piece));
  }
  return pieces;
}

}  // namespace pbrbake
