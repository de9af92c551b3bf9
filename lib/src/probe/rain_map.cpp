#include "probe/rain_map.h"
#include "core/option_ranges.h"
#include "core/parallel.h"
#include "core/seeded.h"
#include "pbrbake/rain.h"
#include "scene/rays.h"

namespace pbrbake {

RainMap rain_map(const Mesh& mesh, const RainMapOptions& options, const Context& context) {
  check_range("<size>", options.size, picture_sizes);
  check_range("<count>", options.splashes, splash_counts);
  const Bounds bounds = bounds_of(mesh);
  const std::array<double, 4> area = options.area.value_or(
      std::array{bounds.least.x, bounds.least.z, bounds.most.x, bounds.most.z});
  const Vec3 corner = {area[0], bounds.most.y, area[1]};
  const Vec3 sides = {area[2] - area[0], 0, area[3] - area[1]};
  if (!(sides.x > 0 && sides.z > 0 && length(corner) + length(sides) < 1e15)) {
    fail(Fault::unsuitable_input, "{}",
         options.area ? phrase("<area> must be the least x and z, and then the greatest")
                      : "the mesh has no extent as seen from above");
  }
  const double spacing = most_of(sides) / options.size;
  const auto texels = [&](double side) {
    return std::max(1, static_cast<int>(std::ceil(side / spacing - 1e-6)));
  };
  RainMap map{{Image(texels(sides.x), texels(sides.z), 1),
               {to_array(corner + Vec3{spacing / 2, 0, spacing / 2}), spacing}}};

  const Tracer tracer(mesh);
  const double above = 1e-3 * (most_of(bounds.size()) + std::abs(bounds.most.y));
  const auto fall = [&](Vec3 from) {
    std::optional<Tracer::Found> hit = tracer.first_hit(from + Vec3{0, above, 0}, {0, -1, 0});
    if (hit) hit->distance = std::max(hit->distance - above, 0.0);
    return hit;
  };
  // Where nothing stops it, rain falls well below all of the mesh.
  const double open_depth = bounds.size().y + std::max(most_of(bounds.size()), most_of(sides));
  Image& depths = map.depths.slices;
  parallel_texels(context, depths.width(), depths.height(), [&](int x, int z) {
    const auto hit = fall(corner + Vec3{x + 0.5, 0, z + 0.5} * spacing);
    *depths.texel(x, z) = static_cast<float>(hit ? hit->distance : open_depth);
  });

  // Roberts's R2 sequence, from a seeded start, has no clumps at any count.
  Seeded random(options.seed);
  const std::array start = {random(), random()};
  for (int i = 0; std::ssize(map.splashes) < options.splashes && i < 100 * options.splashes; ++i) {
    const Vec3 from = corner + Vec3{std::fmod(start[0] + 0.7548776662466927 * i, 1) * sides.x, 0,
                                    std::fmod(start[1] + 0.5698402909980532 * i, 1) * sides.z};
    const auto hit = fall(from);
    if (!hit) continue;
    const auto [a, b, c] = corners_of(mesh, hit->triangle);
    const Vec3 normal = normalized(cross(b - a, c - a));
    map.splashes.push_back({to_array(from - Vec3{0, hit->distance, 0}),
                            to_array(normal * (normal.y < 0 ? -1 : 1) + Vec3{})});
  }
  return map;
}

}  // namespace pbrbake
