#include "trace/capture.h"

#include "core/parallel.h"
#include "sphere/adjustment.h"
#include "sphere/cube.h"

namespace pbrbake {
namespace {

constexpr int fitting_rays = 8192;

struct SeenWall {
  Vec3 offset;
  Vec3 normal;
};

/// The yaw, within 45° of 0, that most of the walls in sight are square to.
double yaw_of_walls(std::span<const SeenWall> walls) {
  std::vector<double> yaws;
  for (const auto& [offset, normal] : walls) {
    if (std::abs(normal.y) < 0.3)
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
    if (score > most && end - first > fitting_rays / 200)
      std::tie(most, best) = std::pair(score, distance);
  }
  return best;
}

}  // namespace

Cubemap capture_cube(const PathTracer& tracer, const Cubemap& sky, Vec3 position, int samples,
                     const Context& context) {
  const int size = sky.size();
  Cubemap cube(size);
  const auto capture_texel = [&](int x, int row) {
    const int face = row / size;
    Vec3 sum;
    double total = 0;
    // Samples would hit or miss a sun, so they only say how much of the sky's own mean is seen.
    double sky_light = 0;
    double sky_seen = 0;
    for (int i = 0; i < samples; ++i) {
      Sequence sequence(row * size + x, i);
      const auto [right, down] = sequence.next();
      const double u = 2 * (x + double{right}) / size - 1;
      const double v = 2 * (row % size + double{down}) / size - 1;
      const Float4 ray = to_float4(face_direction(face, u, v));
      const double weight = face_density(u, v);
      const double behind = weight * (sum3(tracer.sky().at(ray)) + 1e-30);
      total += weight;
      sky_light += behind;
      if (const auto hit = tracer.geometry().trace(to_float4(position), ray)) {
        const Float4 light = tracer.leaving(*hit, sequence);
        sum = sum + Vec3{light[0], light[1], light[2]} * weight;
      } else {
        sky_seen += behind;
      }
    }
    store3(to_float4(sum * (1 / total)) +
               load4(sky.texel(face, x, row % size)) * static_cast<float>(sky_seen / sky_light),
           cube.texel(face, x, row % size));
  };
  parallel_texels(context, size, face_count * size, capture_texel, "capturing");
  return cube;
}

bool is_inside_wall(const LevelGeometry& geometry, Vec3 position, bool lit) {
  const LevelGeometry::Enclosure enclosure = geometry.enclosure(to_float4(position), Float4{}, 0);
  return enclosure == LevelGeometry::Enclosure::solid ||
         (enclosure == LevelGeometry::Enclosure::doubtful && !lit);
}

ParallaxBox fit_parallax_box(const LevelGeometry& geometry, Vec3 position) {
  std::vector<SeenWall> walls;
  for (int i = 0; i < fitting_rays; ++i) {
    const Float4 ray = sphere_direction(Sequence(0, i).next());
    if (const auto hit = geometry.trace(to_float4(position), ray)) {
      walls.push_back({Vec3{ray[0], ray[1], ray[2]} * hit->distance,
                       {hit->normal[0], hit->normal[1], hit->normal[2]}});
    }
  }
  const double yaw = yaw_of_walls(walls);
  const Mat3 axes = transposed(source_from_result({.yaw_degrees = yaw}));
  const double far_off = length(bounds_of(geometry.model().mesh).size());
  ParallaxBox box{.yaw_degrees = yaw};
  Vec3 centre = position;
  int i = 0;
  for (const Vec3 axis : {axes.x, axes.y, axes.z}) {
    const double ahead = wall_along(axis, walls).value_or(far_off);
    const double behind = wall_along(axis * -1, walls).value_or(far_off);
    centre = centre + axis * ((ahead - behind) / 2);
    box.half_size.at(i++) = (ahead + behind) / 2;
  }
  box.position = to_array(centre);
  // Further digits are only rounding.
  for (Position* values : {&box.position, &box.half_size}) {
    for (double& value : *values) value = std::round(value * 1e4) / 1e4 + 0;
  }
  return box;
}

}  // namespace pbrbake
