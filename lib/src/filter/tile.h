#pragma once

#include <array>
#include <span>

#include "core/vector.h"
#include "filter/kernel.h"
#include "filter/level_grid.h"
#include "filter/node.h"

namespace pbrbake {

/// A tile is evaluated at 4×4 points: one AVX-512 vector, or two of AVX2.
inline constexpr int tile_side = 4;
inline constexpr int tile_points = tile_side * tile_side;

/// x, y and z, or R, G and B, of each point of a tile.
struct alignas(64) TileValues : std::array<std::array<float, tile_points>, 3> {};

/// A square of output texels.
struct TileArea {
  int face;
  int x;
  int y;
  int size;

  /// Of a leaf: (u, v, 1) at the texel of one of its points. A small one repeats its last texels.
  [[nodiscard]] Vec3 place(int point, std::span<const double> centres, Edge edge) const;
};

/// RGB at each point of a tile, row by row.
using TileColours = std::array<Float4, tile_points>;

/// A TileArea with the 4×4 points at which it is evaluated: its texels if it has no more than that,
/// and otherwise Chebyshev nodes, from which smooth light is interpolated.
struct Tile {
  /// `frame` takes a cube face's (u, v, 1), or a panorama's direction, to the source's space.
  Tile(TileArea where, const LevelGrid& grid, const Mat3& frame);
  /// A leaf with any unit directions.
  explicit Tile(const std::array<Float4, tile_points>& points);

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

/// Sets `sums` to ∫ K L dω over the nodes, for each of the unit `directions`.
using Sweep = void(const Kernel& kernel, std::span<const Node* const> nodes,
                   const TileValues& directions, TileValues& sums);

/// The version for this CPU.
[[nodiscard]] Sweep* choose_sweep();

}  // namespace pbrbake
