#pragma once

#include "pbrbake/probes.h"

namespace pbrbake {

struct ProbeArray {
  Texture cubes{};
  /// Of the probe in each layer.
  std::vector<std::string> names{};
  /// Those that were taken out of the cubes.
  std::vector<DirectionalLight> lights{};
};

/// All probes' cubes in the scene's order, with the size and the recipe of the largest.
[[nodiscard]] ProbeArray probe_array(const ProbeScene& scene, const Context& context = {});

}  // namespace pbrbake
