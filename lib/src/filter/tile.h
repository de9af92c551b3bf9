#pragma once

#include <array>
#include <span>

#include "core/vector.h"
#include "filter/sweep.h"

namespace pbrbake {

/// A square of output texels.
struct TileArea {
  int face;
  int x;
  int y;
  int size;
};

/// RGB at each point of a tile, row by row.
using TileColours = std::array<Float4, tile_points>;

/// A TileArea with the 4×4 points at which it is evaluated: its texels if it has no more than that,
/// and otherwise Chebyshev nodes, from which smooth light is interpolated.
struct Tile {
  /// `centres` is u of each texel of a face, and `frame` takes (u, v, 1) to the source's space.
  Tile(TileArea where, std::span<const double> centres, const Mat3& frame);

  [[nodiscard]] bool is_leaf() const { return area.size <= tile_side; }

  /// The bicubic through `colours` at this tile's points, at those of `inner`.
  [[nodiscard]] TileColours interpolate(const TileColours& colours, const Tile& inner) const;

  /// Moves a leaf's points to where Edge::bent has its texels, and widens any tile to hold those.
  void bend(std::span<const double> centres, const Mat3& frame);
  /// As `interpolate`, at the bent texels of a leaf.
  [[nodiscard]] TileColours interpolate_bent(const TileColours& colours, TileArea leaf,
                                             std::span<const double> centres) const;

  TileValues directions;
  Float4 u;
  Float4 v;
  /// Every texel's direction is within `radius` of `centre`.
  Float4 centre;
  float radius;
  TileArea area;
};

}  // namespace pbrbake
