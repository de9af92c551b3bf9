#include "core/parallel.h"
#include "core/report.h"
#include "io/mesh_file.h"
#include "probe/weights.h"

namespace pbrbake {
namespace {

constexpr int coefficients = 9;
/// Nine times this is within the 2048 slices that graphics APIs allow.
constexpr int most_points = 227;

}  // namespace

Volume irradiance_volume(const ProbeScene& scene, const IrradianceVolumeOptions& options,
                         const Context& context) {
  content_of(scene).require_probes();
  if (options.harmonics.count != coefficients) fail("an irradiance volume has 9 harmonics");
  const std::vector<Probe>& probes = content_of(scene).probes;
  Bounds bounds;
  for (const Probe& probe : probes)
    bounds.add(probe.influence.box.centre, probe.influence.box.extent());
  const double spacing = options.spacing.value_or(most_of(bounds.size()) / 16);
  if (!(spacing >= most_of(bounds.size()) / (most_points - 1) && spacing < 1e15)) {
    fail("--spacing is {}, but for this scene must be at least {:g}", spacing,
         most_of(bounds.size()) / (most_points - 1));
  }
  std::vector<Harmonics> harmonics;
  harmonics.reserve(probes.size());
  for (const Probe& probe : probes) {
    harmonics.push_back(irradiance_harmonics(
        {Shape::cube, std::move(probe.cubemap.load(true, context).texture.levels.front())},
        options.harmonics, context));
  }

  const auto points = [&](double side) {
    return static_cast<int>(std::ceil(side / spacing - 1e-6)) + 1;
  };
  const int width = points(bounds.size().x);
  const int height = points(bounds.size().y);
  const int depth = points(bounds.size().z);
  const Vec3 origin =
      bounds.centre() - Vec3{width - 1.0, height - 1.0, depth - 1.0} * (spacing / 2);
  Volume volume{Image(width, height * depth * coefficients),
                {to_array(origin), spacing, depth * coefficients}};
  parallel_texels(context, width, height * depth, [&](int x, int row) {
    const int z = row / height;
    const Vec3 at = origin + Vec3{1.0 * x, 1.0 * (row % height), 1.0 * z} * spacing;
    std::vector<Weighted> weights = weights_at(probes, at);
    if (weights.empty()) {
      weights = {{&*std::ranges::min_element(
                      probes, {}, [&](const Probe& probe) { return distance_to(probe, at); }),
                  1}};
    }
    for (int k = 0; k < coefficients; ++k) {
      Vec3 sum;
      for (const auto& [probe, weight] : weights)
        sum = sum + to_vec3(harmonics[probe - probes.data()].coefficients[k]) * weight;
      store3(to_float4(sum), volume.slices.texel(x, k * height * depth + row));
    }
  });
  return volume;
}

}  // namespace pbrbake
