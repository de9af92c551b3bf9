#pragma once

#include "probe/scene.h"
#include "scene/rays.h"
#include "sphere/cube_sampler.h"

namespace pbrbake {

/// A probe with its cube.
class ProbeView {
 public:
  ProbeView(const Probe& probe, const Context& context)
      : ProbeView(probe, probe.cubemap.load(true, context)) {}

  [[nodiscard]] const Texture& cube() const { return cube_; }
  /// Those that were taken out of the cube.
  [[nodiscard]] const std::vector<DirectionalLight>& lights() const { return lights_; }
  [[nodiscard]] int size() const { return cube_.levels.front().width(); }
  /// As the shader reads it, with the Stretch lookup if it needs that.
  [[nodiscard]] Float4 light(Vec3 direction, float lod) const;
  /// Where to look for a ray from a point, if it leaves through the parallax volume.
  [[nodiscard]] std::optional<Vec3> corrected(Vec3 position, Vec3 ray) const;

 private:
  ProbeView(const Probe& probe, LoadedTexture loaded);

  const Probe* probe_;
  Texture cube_;
  std::vector<DirectionalLight> lights_;
  CubeSampler sampler_;
  std::shared_ptr<const Tracer> tracer_;
};

}  // namespace pbrbake
