#pragma once

#include "pbrbake/probes.h"

namespace pbrbake {

/// Outside it, a capsule dims nothing.
struct OcclusionBox {
  std::string name{};
  Position centre{};
  Position half_size{};
  std::array<Position, 3> axes{};
};

[[nodiscard]] std::vector<OcclusionBox> occlusion_boxes(const ProbeScene& scene);

}  // namespace pbrbake
