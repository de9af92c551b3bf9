#pragma once

#include <array>
#include <memory>
#include <vector>

#include "sphere/grid.h"

namespace pbrbake {

/// The corners of a convex patch whose sides are great arcs, in either order round it. It spans
/// well under a quarter of the sphere. Two corners may coincide.
using Quad = std::array<Vec3, 4>;

/// The part of a texel that lies within a Quad. `y` counts down the whole image.
struct Overlap {
  int x;
  int y;
  double solid_angle;
};

/// Finds the texels under a patch. It holds scratch memory, so each thread needs its own.
class OverlapFinder {
 public:
  OverlapFinder() = default;
  OverlapFinder(const OverlapFinder&) = delete;
  OverlapFinder& operator=(const OverlapFinder&) = delete;
  virtual ~OverlapFinder() = default;

  /// Appends to `overlaps`. A texel may appear more than once.
  virtual void find(const Quad& quad, std::vector<Overlap>& overlaps) = 0;
};

[[nodiscard]] std::unique_ptr<OverlapFinder> panorama_overlap_finder(const Grid& grid);
[[nodiscard]] std::unique_ptr<OverlapFinder> cube_overlap_finder(const Grid& grid);

}  // namespace pbrbake
