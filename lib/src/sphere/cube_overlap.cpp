// Overlaps between a patch and the texels of a cube.
//
// Seen from the centre, great arcs are straight lines on a face. So the patch is clipped to each
// face, then to each row and column, as a flat polygon (Sutherland and Hodgman, 1974). A piece's
// solid angle is its area times the density at its centroid.

#include <algorithm>

#include "sphere/overlap.h"

namespace pbrbake {
namespace {

// With this many cells across a face, the density at the centroid is within 6e-5 of the mean.
// Coarser texels are divided.
constexpr int min_cells = 128;
// Areas below this share of a cell are rounding noise.
constexpr double least_cell_area = 1e-10;

/// A quad gains at most one corner from each of eight cuts.
struct Polygon {
  std::array<Vec3, 12> corners;
  int count = 0;

  void add(Vec3 corner) {
    if (count < std::ssize(corners)) corners[count++] = corner;
  }
};

/// Divides `polygon` by the plane through the centre with this normal.
void cut(const Polygon& polygon, Vec3 normal, Polygon& behind, Polygon& ahead) {
  behind.count = ahead.count = 0;
  if (polygon.count < 3) return;
  Vec3 from = polygon.corners[polygon.count - 1];
  double from_side = dot(from, normal);
  for (int i = 0; i < polygon.count; ++i) {
    const Vec3 to = polygon.corners[i];
    const double to_side = dot(to, normal);
    if (from_side * to_side < 0) {
      const Vec3 crossing = from + (to - from) * (from_side / (from_side - to_side));
      behind.add(crossing);
      ahead.add(crossing);
    }
    if (to_side <= 0) behind.add(to);
    if (to_side >= 0) ahead.add(to);
    from = to;
    from_side = to_side;
  }
}

class CubeOverlapFinder final : public OverlapFinder {
 public:
  explicit CubeOverlapFinder(const Grid& grid)
      : size_(grid.width()), split_((min_cells + size_ - 1) / size_), cells_(size_ * split_) {}

  void find(const Quad& quad, std::vector<Overlap>& overlaps) override {
    const int first = face_of(quad[0]);
    const bool one_face =
        std::all_of(quad.begin() + 1, quad.end(), [&](Vec3 v) { return face_of(v) == first; });
    for (int face = 0; face < face_count; ++face) {
      if (one_face && face != first) continue;
      Polygon& polygon = rows_[0];
      polygon.count = 0;
      for (const Vec3 corner : quad) polygon.add(transposed(face_frames[face]) * corner);
      if (!one_face) {
        cut(rows_[0], {1, 0, 1}, piece_, rows_[1]);
        cut(rows_[1], {-1, 0, 1}, piece_, rows_[0]);
        cut(rows_[0], {0, 1, 1}, piece_, rows_[1]);
        cut(rows_[1], {0, -1, 1}, piece_, rows_[0]);
      }
      for (int i = 0; i < polygon.count; ++i) {
        Vec3& corner = polygon.corners[i];
        corner = corner * (1 / corner.z);
      }
      slice(rows_, row_, &Vec3::y, [&](int y, const Polygon& row) {
        columns_[0] = row;
        slice(columns_, piece_, &Vec3::x, [&](int x, const Polygon& piece) {
          if (const double angle = solid_angle(piece); angle > 0) {
            overlaps.push_back({x / split_, face * size_ + y / split_, angle});
          }
        });
      });
    }
  }

 private:
  /// Cuts `rest[0]` into the cells along one axis, and visits each part.
  template <typename Visit>
  void slice(std::array<Polygon, 2>& rest, Polygon& part, double Vec3::* axis, Visit visit) const {
    if (rest[0].count < 3) return;
    double low = 1;
    double high = -1;
    for (int i = 0; i < rest[0].count; ++i) {
      low = std::min(low, rest[0].corners[i].*axis);
      high = std::max(high, rest[0].corners[i].*axis);
    }
    const int last = cell_of(high);
    int current = 0;
    for (int cell = cell_of(low); cell < last; ++cell, current = 1 - current) {
      Vec3 normal{0, 0, 1 - (cell + 1) * (2.0 / cells_)};
      normal.*axis = 1;
      cut(rest[current], normal, part, rest[1 - current]);
      visit(cell, part);
    }
    visit(last, rest[current]);
  }

  [[nodiscard]] int cell_of(double u) const {
    return std::clamp(static_cast<int>((u + 1) / 2 * cells_), 0, cells_ - 1);
  }

  [[nodiscard]] double solid_angle(const Polygon& piece) const {
    double twice_area = 0;
    Vec3 moment;
    for (int i = 2; i < piece.count; ++i) {
      const Vec3 a = piece.corners[i - 1] - piece.corners[0];
      const Vec3 b = piece.corners[i] - piece.corners[0];
      const double triangle = a.x * b.y - a.y * b.x;
      twice_area += triangle;
      moment = moment + (a + b) * triangle;
    }
    const double area = std::abs(twice_area) / 2;
    if (area * cells_ * cells_ <= 4 * least_cell_area) return 0;
    const Vec3 centroid = piece.corners[0] + moment * (1 / (3 * twice_area));
    return area * face_density(centroid.x, centroid.y);
  }

  int size_;
  int split_;  // Cells per texel.
  int cells_;
  std::array<Polygon, 2> rows_;
  std::array<Polygon, 2> columns_;
  Polygon row_;
  Polygon piece_;
};

}  // namespace

std::unique_ptr<OverlapFinder> cube_overlap_finder(const Grid& grid) {
  return std::make_unique<CubeOverlapFinder>(grid);
}

}  // namespace pbrbake
