#pragma once

#include <functional>
#include <map>

#include "trace/geometry.h"
#include "trace/sequence.h"

namespace pbrbake {

/// Places that light much of a room but that few rays meet, such as where the sun falls on a floor.
/// They are sampled like emitters. Where they are is a guess, and a bad one costs only time.
class BrightPatches {
 public:
  using Hit = LevelGeometry::Hit;
  /// An estimate of the irradiance over π that lamps and the sky give a surface directly.
  using DirectLight = std::function<Float4(const Hit&, Sequence&)>;

  /// Finds them by rays from all over the level.
  BrightPatches(const LevelGeometry& geometry, const DirectLight& direct_light);

  [[nodiscard]] bool empty() const { return cells_.empty(); }

  struct Sample {
    Hit hit{};
    Float4 direction{};
    /// By solid angle. It is 0 if the patch faces away.
    float density = 0;
  };
  [[nodiscard]] Sample sample(Float4 position, RandomPair random) const;
  /// The density with which `sample` gives the point that a unit ray has hit.
  [[nodiscard]] float density(const Hit& hit, Float4 ray) const;

 private:
  /// One side of a triangle is cut into a square number of cells of equal area.
  struct Cell {
    Face face;
    bool behind;
    int index;
    auto operator<=>(const Cell&) const = default;
  };

  using Shares = std::map<Cell, float>;

  [[nodiscard]] Shares with_neighbours(const Shares& shares) const;
  [[nodiscard]] int cuts_of(Face face) const;
  [[nodiscard]] Cell cell_of(const Hit& hit) const;

  const LevelGeometry& geometry_;
  double cell_area_ = 0;
  /// Sorted. The others have an entry for each cell.
  std::vector<Cell> cells_;
  std::vector<float> sums_;
  std::vector<float> areas_;
  std::vector<int> cuts_;
};

}  // namespace pbrbake
