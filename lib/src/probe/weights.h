#pragma once

#include "probe/scene.h"

namespace pbrbake {

struct Weighted {
  const Probe* probe;
  double weight;
};

/// Sets each probe's `rivals`.
void find_rivals(std::vector<Probe>& probes);

/// As `probe_weights`.
[[nodiscard]] std::vector<Weighted> weights_at(const std::vector<Probe>& probes, Vec3 at);

/// The same, but throws Error if no probe reaches the point.
[[nodiscard]] std::vector<Weighted> required_weights_at(const SceneContent& scene, Vec3 at);

/// From a point to a probe's outer range; 0 within it.
[[nodiscard]] inline double distance_to(const Probe& probe, Vec3 at) {
  return length(probe.influence.nearest_to(at) - at);
}

}  // namespace pbrbake
