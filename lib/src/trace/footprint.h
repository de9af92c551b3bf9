#pragma once

#include "scene/lightmap_layout.h"
#include "trace/geometry.h"

namespace pbrbake {

/// The parts of triangles that one texel of a lightmap covers. It refers to its arguments.
class Footprint {
 public:
  Footprint(const LevelGeometry& geometry, const LitSurface& surface)
      : geometry_(&geometry), surface_(&surface) {}

  void clear() {
    pieces_.clear();
    sums_.clear();
  }
  /// Adds what lies in the texel of a triangle whose corners are given in texels.
  void add(Face face, const std::array<Vec3, 3>& corners, int x, int y);
  /// Call it after the last `add`. Returns the share of the texel that is covered.
  double finish();

  /// A random point, spread evenly over the covered part of the texel.
  [[nodiscard]] Receiver at(Sequence& sequence) const;
  /// It holds the mean of both sides.
  [[nodiscard]] bool is_mixed() const { return pieces_[largest_].mixed; }
  /// The middle of the largest piece.
  [[nodiscard]] Receiver middle() const;
  /// A few points near its outline.
  [[nodiscard]] std::vector<Float4> outline() const;
  /// The side of a whole texel there, in the model's units.
  [[nodiscard]] float texel_size() const { return pieces_[largest_].texel_size; }

 private:
  /// A parallelogram, or the half of it at its first corner, in the weights of a triangle's
  /// corners.
  struct Piece {
    /// The weights of the second and the third corner: at its own first corner, and their change
    /// along its two sides.
    std::array<RandomPair, 3> weights;
    bool whole;
    bool mixed;
    float texel_size;
    ShadedTriangle triangle;
  };

  [[nodiscard]] static Receiver on(const Piece& piece, RandomPair place);

  const LevelGeometry* geometry_;
  const LitSurface* surface_;
  std::vector<Piece> pieces_;
  std::vector<float> sums_;
  std::size_t largest_ = 0;
};

/// The triangles of a lightmap, sorted into square tiles. It refers to the layout.
class TriangleTiles {
 public:
  static constexpr int side = 8;

  TriangleTiles(const Model& model, const LightmapLayout& layout);

  [[nodiscard]] int count() const { return static_cast<int>(starts_.size() - 1); }
  /// Fills a footprint for each texel of a tile, row by row. Returns its top left texel.
  [[nodiscard]] std::array<int, 2> cover(int tile, std::span<Footprint> footprints) const;

 private:
  /// Calls `use(tile, face)` for each face in each tile that it touches.
  void for_faces(const Model& model, const auto& use) const;
  /// The first and the last column, and the same for rows.
  [[nodiscard]] std::array<int, 4> reach_of(const std::array<Vec3, 3>& corners) const;

  const LightmapLayout& layout_;
  int across_;
  /// Where the faces of each tile start, and where those of the last end.
  std::vector<std::size_t> starts_;
  std::vector<Face> faces_;
};

}  // namespace pbrbake
