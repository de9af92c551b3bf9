#pragma once

#include "core/vector.h"
#include "pbrbake/context.h"
#include "pbrbake/environment.h"
#include "pbrbake/recipe.h"

/// Octahedral maps: squares with +Y in the middle and −Y in the corners. u grows to the right with
/// x, and v downwards with z, each from −1 to 1.
namespace pbrbake {

/// Of unit length.
[[nodiscard]] Vec3 octahedral_direction(double u, double v);

struct OctahedralTarget {
  int size = 0;
  /// None or stretch.
  Edge edge = Edge::none;
  Mat3 source_from_result{};
};

/// Each new texel is the mean of an RGB or RGBA source over its own solid angle.
[[nodiscard]] Image to_octahedral(Shape shape, const Image& source, const OctahedralTarget& target,
                                  const Context& context);

/// The reverse, into six stacked faces of half the map's width. Throws Error unless it is square.
[[nodiscard]] Image faces_from_octahedral(const Image& map, const Context& context);

/// Each side of the square meets its own mirror image. This gives the texels that meet their mean.
void join_octahedral_edges(Image& map);

}  // namespace pbrbake
