#pragma once

#include "trace/path_tracer.h"
#include "trace/uv_islands.h"

namespace pbrbake {

/// Sets the side that each double-sided island is baked on: the one that is lit and seen. If both
/// are, and it `may_double`, the island and its triangles are added again for the back. Returns,
/// for each triangle that it added, the one that it was made from.
std::vector<std::uint32_t> choose_sides(const PathTracer& tracer, LitSurface& surface,
                                        std::vector<UvIsland>& islands, bool may_double,
                                        const Context& context);

/// The sides of a model's triangles that are not meant to be seen.
class HiddenSides {
 public:
  HiddenSides(const LevelGeometry& geometry, const LitSurface& surface);

  [[nodiscard]] bool operator()(const LevelGeometry::Hit& hit) const {
    return !seen_[hit.face.triangle].at(hit.from_behind ? 1 : 0);
  }

 private:
  /// The front and the back.
  std::vector<std::array<bool, 2>> seen_;
};

/// One side of a face of a lit surface.
[[nodiscard]] ShadedTriangle shaded_side(const LevelGeometry& geometry, const LitSurface& surface,
                                         Face face, bool back);

}  // namespace pbrbake
