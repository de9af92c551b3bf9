#pragma once

#include "pbrbake/mesh.h"

namespace pbrbake {

struct RainMapOptions {
  /// Texels along the longer side.
  int size = 256;
  /// The least x and z, and the greatest. Unset is the mesh's.
  std::optional<std::array<double, 4>> area{};
  int splashes = 256;
  int seed = 1;
};

struct Splash {
  Position position{};
  /// It points up.
  Position normal{};
};

struct RainMap {
  /// One slice, with x to the right and z down: how far below the grid's origin rain is stopped.
  Volume depths{};
  /// Spread evenly as seen from above. There are fewer than asked for only if the mesh hardly
  /// covers the area.
  std::vector<Splash> splashes{};
};

[[nodiscard]] RainMap rain_map(const Mesh& mesh, const RainMapOptions& options,
                               const Context& context = {});

}  // namespace pbrbake
