#pragma once

#include "pbrbake/probes.h"

namespace pbrbake {

struct PlanarOptions {
  Position camera{};
  Position look_at{};
  /// From the top of the screen to its bottom.
  double fov_degrees = 60;
  /// The screen's width over its height. The texture is square.
  double aspect = 16.0 / 9;
  int size = 256;
  /// Empty is the first.
  std::string ground{};
  /// Where the probes are weighed. Unset is at the camera.
  std::optional<Position> at{};
};

/// What a ground reflects at each place on the screen, with plain mips.
[[nodiscard]] Texture planar_reflection(const ProbeScene& scene, const PlanarOptions& options,
                                        const Context& context = {});

}  // namespace pbrbake
