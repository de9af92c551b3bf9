#include "core/option_ranges.h"
#include "core/parallel.h"
#include "scene/rays.h"

namespace pbrbake {
namespace {

/// In voxels. Far from a curved surface, many triangles are nearly as near as the nearest, and
/// proving which is would take most of the time.
constexpr double most_slack = 0.2;
constexpr double slack_per_distance = 0.02;

}  // namespace

Volume distance_field(const Mesh& mesh, const FieldOptions& options, const Context& context) {
  check_range("<size>", options.size, field_sizes);
  check_range("<margin>", options.margin, {1, std::floor(options.size / 2.0) - 1});
  const Bounds bounds = bounds_of(mesh);
  const double spacing =
      static_cast<float>(most_of(bounds.size()) / (options.size - 2 * options.margin));
  if (!(spacing > 1e-30)) fail(Fault::unsuitable_input, "the mesh is a single point");
  const auto voxels = [&](double side) {
    return std::min(options.size,
                    static_cast<int>(std::ceil(side / spacing - 1e-3)) + 2 * options.margin);
  };
  const int width = voxels(bounds.size().x);
  const int height = voxels(bounds.size().y);
  const int depth = voxels(bounds.size().z);
  // As floats, which is how files and shaders hold it.
  const Float4 first =
      to_float4(bounds.centre() - Vec3{width - 1.0, height - 1.0, depth - 1.0} * (spacing / 2));
  Volume field{Image(width, height * depth, 1), {{first[0], first[1], first[2]}, spacing, depth}};

  const Tracer tracer(mesh);
  const auto fill_slice = [&](int z, int /*worker*/) {
    Tracer::Found found{0, 0};
    for (int y = 0; y < height; ++y) {
      for (int step = 0; step < width; ++step) {
        // To and fro, so that the voxel before is always a neighbour.
        const int x = y % 2 == 0 ? step : width - 1 - step;
        const double slack =
            std::clamp(slack_per_distance * (found.distance - spacing), 0.0, most_slack * spacing);
        found =
            tracer.nearest(to_vec3(field.grid.origin) + Vec3{1.0 * x, 1.0 * y, 1.0 * z} * spacing,
                           found.triangle, slack);
        *field.slices.texel(x, z * height + y) = static_cast<float>(found.distance);
      }
    }
  };
  parallel_for(context, depth, fill_slice, "measuring");
  if (options.is_signed) negate_inside(mesh, field, context);
  return field;
}

}  // namespace pbrbake
