#include "core/parallel.h"
#include "core/report.h"
#include "probe/volume_grid.h"
#include "probe/weights.h"

namespace pbrbake {
namespace {

/// Nine times this is within the 2048 slices that graphics APIs allow.
constexpr int most_points = 227;

}  // namespace

IrradianceGrid::IrradianceGrid(const Bounds& bounds, const IrradianceVolumeOptions& options)
    : spacing_(options.spacing.value_or(most_of(bounds.size()) / 16)) {
  if (options.harmonics.count != coefficients)
    fail(Fault::unsuitable_input, "an irradiance volume has 9 harmonics");
  if (!(spacing_ > 0 && spacing_ >= most_of(bounds.size()) / (most_points - 1) &&
        spacing_ < 1e15)) {
    fail(Fault::bad_option, "<spacing> is {}, but for this scene must be at least {:g}", spacing_,
         most_of(bounds.size()) / (most_points - 1));
  }
  std::ranges::transform(to_array(bounds.size()), size_.begin(), [&](double side) {
    return static_cast<int>(std::ceil(side / spacing_ - 1e-6)) + 1;
  });
  origin_ = bounds.centre() - Vec3{size_[0] - 1.0, size_[1] - 1.0, size_[2] - 1.0} * (spacing_ / 2);
}

Vec3 IrradianceGrid::position(int point) const {
  const int row = point / size_[0];
  const int slice = row / size_[1];
  return origin_ + Vec3{1.0 * (point % size_[0]), 1.0 * (row % size_[1]), 1.0 * slice} * spacing_;
}

std::vector<int> IrradianceGrid::neighbours(int point) const {
  std::vector<int> found;
  int stride = 1;
  for (const int size : size_) {
    if (point / stride % size > 0) found.push_back(point - stride);
    if (point / stride % size < size - 1) found.push_back(point + stride);
    stride *= size;
  }
  return found;
}

Volume IrradianceGrid::blank_volume() const {
  return {Image(size_[0], size_[1] * size_[2] * coefficients),
          {to_array(origin_), spacing_, size_[2] * coefficients}};
}

Bounds influence_bounds(const SceneContent& scene) {
  scene.require_probes();
  Bounds bounds;
  for (const Probe& probe : scene.probes)
    bounds.add(probe.influence.box.centre, probe.influence.box.extent());
  return bounds;
}

Volume irradiance_volume(const ProbeScene& scene, const IrradianceVolumeOptions& options,
                         const Context& context) {
  const IrradianceGrid grid(influence_bounds(content_of(scene)), options);
  const std::vector<Probe>& probes = content_of(scene).probes;
  std::vector<Harmonics> harmonics;
  harmonics.reserve(probes.size());
  for (const Probe& probe : probes) {
    harmonics.push_back(irradiance_harmonics(
        {Shape::cube, std::move(probe.cubemap.load(true, context).texture.levels.front())},
        options.harmonics, context));
  }
  Volume volume = grid.blank_volume();
  const int width = volume.slices.width();
  parallel_texels(context, width, grid.count() / width, [&](int x, int row) {
    const int point = row * width + x;
    const Vec3 at = grid.position(point);
    std::vector<Weighted> weights = weights_at(probes, at);
    if (weights.empty()) {
      weights = {{&*std::ranges::min_element(
                      probes, {}, [&](const Probe& probe) { return distance_to(probe, at); }),
                  1}};
    }
    for (int k = 0; k < IrradianceGrid::coefficients; ++k) {
      Vec3 sum;
      for (const auto& [probe, weight] : weights)
        sum = sum + to_vec3(harmonics[probe - probes.data()].coefficients[k]) * weight;
      store3(to_float4(sum), grid.texel(volume, point, k));
    }
  });
  return volume;
}

}  // namespace pbrbake
