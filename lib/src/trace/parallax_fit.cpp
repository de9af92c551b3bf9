#include "trace/parallax_fit.h"

#include "sphere/adjustment.h"

namespace pbrbake {
namespace {

constexpr int fitting_rays = 8192;

/// A ray that escapes has no normal.
struct SeenWall {
  Vec3 offset;
  Vec3 normal;
};

/// The yaw, within 45° of 0, that most of the walls in sight are square to.
double yaw_of_walls(std::span<const SeenWall> walls) {
  std::vector<double> yaws;
  for (const auto& [offset, normal] : walls) {
    if (std::abs(normal.y) < 0.3 && normal != Vec3{})
      yaws.push_back(std::remainder(maths::atan2(normal.x, normal.z) * 180 / pi, 90));
  }
  std::vector<double> best;
  for (int degrees = 0; degrees < 90; ++degrees) {
    std::vector<double> close;
    for (const double yaw : yaws) {
      if (const double off = std::remainder(yaw - degrees, 90); std::abs(off) <= 1)
        close.push_back(degrees + off);
    }
    if (close.size() > best.size()) best = std::move(close);
  }
  if (best.empty()) return 0;
  std::ranges::sort(best);
  return std::round(100 * std::remainder(best[best.size() / 2], 90)) / 100 + 0;
}

/// How far the wall along an axis is. Furniture is nearer than a wall, and what is seen through a
/// door fills little of the view, so planes are judged by their solid angle times their distance.
/// A ledge is no wall either: most rays that reach its plane go past it.
std::optional<double> wall_along(Vec3 axis, std::span<const SeenWall> walls) {
  std::vector<double> distances;
  for (const auto& [offset, normal] : walls) {
    if (dot(normal, axis) < -0.9 && dot(offset, axis) > 0) distances.push_back(dot(offset, axis));
  }
  std::ranges::sort(distances);
  std::optional<double> best;
  double most = 0;
  for (std::size_t first = 0, end = 0; first < distances.size(); ++first) {
    while (end < distances.size() && distances[end] <= 1.02 * distances[first]) ++end;
    const double distance = distances[(first + end) / 2];
    const double score = static_cast<double>(end - first) * distance;
    // A few rays are a detail, and no wall.
    if (score <= most || end - first <= fitting_rays / 200) continue;
    const std::size_t past = std::ranges::count_if(
        walls, [&](const SeenWall& wall) { return dot(wall.offset, axis) > 1.05 * distance; });
    if (past <= 4 * (end - first)) std::tie(most, best) = std::pair(score, distance);
  }
  return best;
}

}  // namespace

ParallaxBox fit_parallax_box(const LevelGeometry& geometry, Vec3 position) {
  std::vector<SeenWall> walls;
  for (int i = 0; i < fitting_rays; ++i) {
    const Float4 ray = sphere_direction(Sequence(0, i).next());
    if (const auto hit = geometry.trace(to_float4(position), ray)) {
      walls.push_back({Vec3{ray[0], ray[1], ray[2]} * hit->distance,
                       {hit->normal[0], hit->normal[1], hit->normal[2]}});
    } else {
      walls.push_back({Vec3{ray[0], ray[1], ray[2]} * 1e30, {}});
    }
  }
  const double yaw = yaw_of_walls(walls);
  const Mat3 axes = transposed(source_from_result({.yaw_degrees = yaw}));
  const double far_off = length(bounds_of(geometry.model()).size());
  ParallaxBox box{.yaw_degrees = yaw};
  Vec3 centre = position;
  int i = 0;
  for (const Vec3 axis : {axes.x, axes.y, axes.z}) {
    const double ahead = wall_along(axis, walls).value_or(far_off);
    const double behind = wall_along(axis * -1, walls).value_or(far_off);
    centre = centre + axis * ((ahead - behind) / 2);
    box.half_size.at(i++) = (ahead + behind) / 2;
  }
  box.position = to_array(centre + geometry.model().origin);
  // Further digits are only rounding.
  for (Position* values : {&box.position, &box.half_size}) {
    for (double& value : *values) value = std::round(value * 1e4) / 1e4 + 0;
  }
  return box;
}

}  // namespace pbrbake
