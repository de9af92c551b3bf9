#pragma once

#include <vector>

#include "pbrbake/environment.h"
#include "platform/float4.h"

namespace pbrbake {

/// Six stacked faces, each with a border of one texel from its neighbours.
[[nodiscard]] Image bordered_faces(const Cubemap& cube);

/// Reads a chain of cubes as a GPU does: trilinearly, and across faces.
class CubeSampler {
 public:
  explicit CubeSampler(const std::vector<Cubemap>& levels);

  /// `lod` is clamped to the chain. The direction need not have unit length.
  [[nodiscard]] Float4 at(Float4 direction, float lod) const;

 private:
  /// Each is `bordered_faces`.
  std::vector<Image> levels_;
};

/// Where to look in a chain that was baked with Edge::stretch, and whose first level has this size.
[[nodiscard]] Float4 stretch_direction(Float4 direction, int size, float lod);

}  // namespace pbrbake
