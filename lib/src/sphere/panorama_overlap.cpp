// Exact overlaps between a patch and the texels of a panorama.
//
// In longitude φ and depth w = 1 − y the sphere is a rectangle, solid angle is plain area and
// texels are boxes. By Green's theorem the patch covers, of the box in one column from w₀ to w₁,
//
//     ∮ clamp(w − w₀, 0, w₁ − w₀) dφ    over the part of its outline in that column.
//
// So the outline is cut where it crosses a column or a row, as a font rasteriser cuts a glyph's.
// For each piece, ∫ w dφ is the solid angle of its triangle with the pole, which has a closed form
// (Van Oosterom and Strackee, 1983). A patch around the pole needs no special case: its outline
// simply winds once through every column. Patches in the south are mirrored to the north.

#include <algorithm>
#include <climits>

#include "sphere/overlap.h"

#include "core/maths.h"

namespace pbrbake {
namespace {

// An arc whose circle passes this close to the pole is a meridian: it has no dφ.
constexpr double meridian_distance = 1e-11;
// Areas below this share of a texel are rounding noise.
constexpr double least_texel_area = 1e-10;
// The side-of-a-meridian test needs columns well under half a turn wide.
constexpr int min_columns = 8;

/// atan2, with a series for the small angles that nearly all pieces have.
double angle(double sine, double cosine) {
  if (std::abs(sine) >= 0.1 * cosine) return maths::atan2(sine, cosine);
  const double t = sine / cosine;
  const double s = t * t;
  const double square = s * s;
  const double high = 1.0 / 5 - s * (1.0 / 7) + square * (1.0 / 9 - s * (1.0 / 11));
  return t * (1 - s * (1.0 / 3) + square * high);
}

/// Positive if b is east of a.
double eastward(Vec3 a, Vec3 b) {
  return a.z * b.x - a.x * b.z;
}

class PanoramaOverlapFinder final : public OverlapFinder {
 public:
  explicit PanoramaOverlapFinder(const Grid& grid)
      : split_((min_columns + grid.width() - 1) / grid.width()),
        columns_(grid.width() * split_),
        rows_(grid.height()) {
    for (int x = 0; x < columns_; ++x) {
      const Grid::Line line = grid.column(static_cast<double>(x) / split_);
      meridians_.push_back({line.a, 0, line.b});
    }
    for (int y = 0; y <= rows_; ++y) heights_.push_back(grid.row(y).b);
  }

  void find(const Quad& quad, std::vector<Overlap>& overlaps) override {
    const bool south = quad[0].y + quad[1].y + quad[2].y + quad[3].y < 0;
    Quad north = quad;
    for (Vec3& corner : north) corner.y = south ? -corner.y : corner.y;
    pieces_.clear();
    column_ = column_of(north[0]);
    for (int i = 0; i < 4; ++i) trace_side(north[i], north[(i + 1) % 4]);
    if (!pieces_.empty()) fill(south, overlaps);
  }

 private:
  struct Piece {
    int column;  // Not wrapped.
    int row;
    double turn;  // ∫ dφ
    double area;  // ∫ (w − w₀) dφ
  };
  struct Cell {
    double turn = 0;
    double area = 0;
  };
  /// A great circle is summit·cos s + level·sin s, where `level` lies on the equator.
  struct Circle {
    Vec3 summit;
    Vec3 level;
  };

  [[nodiscard]] int column_of(Vec3 point) const {
    return static_cast<int>((0.5 + maths::atan2(point.x, point.z) / (2 * pi)) * columns_);
  }

  [[nodiscard]] int wrapped(int column) const {
    while (column < 0) column += columns_;
    while (column >= columns_) column -= columns_;
    return column;
  }

  void trace_side(Vec3 from, Vec3 to) {
    const Vec3 normal = cross(from, to);
    const double squared = dot(normal, normal);
    if (squared < 1e-28 || normal.y * normal.y <= meridian_distance * meridian_distance * squared) {
      // Only at the pole does a meridian change columns.
      if (from.x * to.x + from.z * to.z < 1e-12) column_ = column_of(to);
      return;
    }
    // The last patch was usually next door. Where the search starts makes no difference.
    while (row_ > 0 && from.y > heights_[row_]) --row_;
    while (row_ < rows_ - 1 && from.y <= heights_[row_ + 1]) ++row_;

    Circle circle{};  // Stays zero for the equator, which crosses no row.
    if (const double tilt = normal.x * normal.x + normal.z * normal.z; tilt > 1e-20 * squared) {
      circle.level = Vec3{normal.z, 0, -normal.x} * (1 / std::sqrt(tilt));
      circle.summit = cross(normal, circle.level) * (1 / std::sqrt(squared));
    }
    const int step = normal.y > 0 ? 1 : -1;
    Vec3 start = from;
    for (;; column_ += step) {
      const Vec3 meridian = meridians_[wrapped(step > 0 ? column_ + 1 : column_)];
      const double beyond = step * eastward(meridian, to);
      if (beyond <= 0) break;
      const double before = std::max(0.0, step * eastward(from, meridian));
      const Vec3 crossing = normalized(from * beyond + to * before);
      trace_in_column(circle, start, crossing);
      start = crossing;
    }
    trace_in_column(circle, start, to);
  }

  void trace_in_column(const Circle& circle, Vec3 from, Vec3 to) {
    if (dot(from, circle.level) * dot(to, circle.level) < 0) {
      const Vec3 turning_point = circle.summit * (dot(from, circle.summit) > 0 ? 1 : -1);
      trace_slope(circle, from, turning_point);
      from = turning_point;
    }
    trace_slope(circle, from, to);
  }

  /// Follows an arc that only rises or only falls.
  void trace_slope(const Circle& circle, Vec3 from, Vec3 to) {
    while (circle.summit.y != 0) {
      const bool up = row_ > 0 && to.y > heights_[row_];
      if (!up && (row_ == rows_ - 1 || to.y >= heights_[row_ + 1])) break;
      const double cosine = std::clamp(heights_[up ? row_ : row_ + 1] / circle.summit.y, -1.0, 1.0);
      const double sine =
          std::copysign(std::sqrt(1 - cosine * cosine), dot(from + to, circle.level));
      const Vec3 crossing = circle.summit * cosine + circle.level * sine;
      add_piece(from, crossing);
      from = crossing;
      row_ += up ? -1 : 1;
    }
    add_piece(from, to);
  }

  void add_piece(Vec3 from, Vec3 to) {
    const double sine = eastward(from, to);
    const double cosine = from.x * to.x + from.z * to.z;
    const double turn = angle(sine, cosine);
    const double triangle = 2 * angle(sine, cosine + (1 + from.y) * (1 + to.y));
    pieces_.push_back({column_, row_, turn, triangle - (1 - heights_[row_]) * turn});
  }

  /// Sums the pieces from the bottom of each column upwards.
  void fill(bool south, std::vector<Overlap>& overlaps) {
    int left = INT_MAX;
    int right = INT_MIN;
    int top = INT_MAX;
    int bottom = 0;
    double winding = 0;
    for (const Piece& piece : pieces_) {
      left = std::min(left, piece.column);
      right = std::max(right, piece.column);
      top = std::min(top, piece.row);
      bottom = std::max(bottom, piece.row);
      winding += piece.turn;
    }
    if (std::abs(winding) > 1e-9) top = 0;  // The patch reaches the pole.
    const int width = right - left + 1;
    cells_.assign(static_cast<std::size_t>(width) * (bottom - top + 2), Cell{});
    for (const Piece& piece : pieces_) {
      Cell& cell = cells_[(piece.row - top) * width + piece.column - left];
      cell.turn += piece.turn;
      cell.area += piece.area;
    }
    for (int row = bottom; row >= top; --row) {
      const double height = heights_[row] - heights_[row + 1];
      const double least = least_texel_area * height * (2 * pi / columns_);
      Cell* cell = &cells_[static_cast<std::size_t>(row - top) * width];
      for (int column = left; column <= right; ++column, ++cell) {
        const double below = cell[width].turn;
        const double area = std::abs(cell->area + below * height);
        cell->turn += below;
        if (area <= least) continue;
        const int x = wrapped(column);
        overlaps.push_back({split_ == 1 ? x : x / split_, south ? rows_ - 1 - row : row, area});
      }
    }
  }

  int split_;  // Columns per texel.
  int columns_;
  int rows_;
  std::vector<Vec3> meridians_;  // The left border of each column, on the equator.
  std::vector<double> heights_;  // y at the top of each row, and −1.
  int column_ = 0;
  int row_ = 0;
  std::vector<Piece> pieces_;
  std::vector<Cell> cells_;
};

}  // namespace

std::unique_ptr<OverlapFinder> panorama_overlap_finder(const Grid& grid) {
  return std::make_unique<PanoramaOverlapFinder>(grid);
}

}  // namespace pbrbake
