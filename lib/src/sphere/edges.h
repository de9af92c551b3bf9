#pragma once

#include "pbrbake/image.h"
#include "pbrbake/recipe.h"

namespace pbrbake {

inline bool moves_texels(Edge edge) {
  return edge == Edge::stretch || edge == Edge::warp || edge == Edge::bent;
}

inline bool has_width(Edge edge) {
  return edge >= Edge::linear_pull;
}

/// Throws Error for a width out of range, or one that the fix-up has no use for.
void check_edge_width(Edge edge, int width);

/// Makes six stacked faces meet, after they were filtered with this fix-up. The six texels of a 1×1
/// cube all touch, so they become one colour. A pull can leave negative values.
void join_faces(Image& faces, Edge edge, int width);

/// The same, but what a pull makes negative becomes 0.
void join_faces_of_light(Image& faces, Edge edge, int width);

}  // namespace pbrbake
