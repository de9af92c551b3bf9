#pragma once

#include "scene/second_uvs.h"
#include "trace/path_tracer.h"

namespace pbrbake {

/// The parts of triangles that one texel of a lightmap covers. It refers to the geometry.
class Footprint {
 public:
  explicit Footprint(const LevelGeometry& geometry) : geometry_(&geometry) {}

  void clear() {
    pieces_.clear();
    sums_.clear();
  }
  /// Adds what lies in the texel of a triangle whose corners are given in texels.
  void add(std::uint32_t triangle, const std::array<Vec3, 3>& corners, int x, int y);
  /// Call it after the last `add`. Returns the share of the texel that is covered.
  double finish();

  /// A random point, spread evenly over the covered part of the texel.
  [[nodiscard]] Receiver at(RandomPair random) const;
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
    std::uint32_t triangle;
    float texel_size;
    Float4 flat_normal;
    std::array<Float4, 3> normals;
  };

  [[nodiscard]] Receiver on(const Piece& piece, RandomPair place) const;

  const LevelGeometry* geometry_;
  std::vector<Piece> pieces_;
  std::vector<float> sums_;
  std::size_t largest_ = 0;
};

/// The triangles of a lightmap, sorted into square tiles. It refers to the UVs.
class TriangleTiles {
 public:
  static constexpr int side = 8;

  TriangleTiles(const Mesh& mesh, const CornerUvs& uvs, int size);

  [[nodiscard]] int count() const { return across_ * across_; }
  /// Fills a footprint for each texel of a tile, row by row. Returns its top left texel.
  [[nodiscard]] std::array<int, 2> cover(int tile, std::span<Footprint> footprints) const;

 private:
  [[nodiscard]] std::array<Vec3, 3> in_texels(std::uint32_t triangle) const;
  /// The first and the last column, and the same for rows.
  [[nodiscard]] std::array<int, 4> reach_of(const std::array<Vec3, 3>& corners) const;

  const CornerUvs& uvs_;
  int size_;
  int across_;
  std::vector<std::vector<std::uint32_t>> tiles_;
};

}  // namespace pbrbake
