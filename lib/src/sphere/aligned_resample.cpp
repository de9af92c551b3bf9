#include <algorithm>

#include "core/maths.h"
#include "core/parallel.h"
#include "sphere/grid.h"
#include "sphere/resample.h"

namespace pbrbake {
namespace {

/// Sums RGB texels by weight, in double so that neither a large count nor a large value matters.
class WeightedMean {
 public:
  void add(const float* texel, double weight) {
    const Double4 value = __builtin_convertvector(load4(texel), Double4);
    red_green_ += weight * __builtin_shufflevector(value, value, 0, 1);
    blue_ += weight * __builtin_shufflevector(value, value, 2, 3);
  }

  void store(float* texel, double inverse_total) const {
    const Double4 mean =
        __builtin_shufflevector(red_green_ * inverse_total, blue_ * inverse_total, 0, 1, 2, 3);
    store3(__builtin_convertvector(mean, Float4), texel);
  }

 private:
  using Double2 = double __attribute__((vector_size(16)));
  using Double4 = double __attribute__((vector_size(32)));

  Double2 red_green_{};
  Double2 blue_{};
};

// As in cube_overlap.cpp: the density at the middle of so small a cell is within 6e-5 of its mean.
constexpr int min_cube_cells = 128;
// Overlaps below this share of a cell are rounding noise.
constexpr double least_overlap = 1e-9;

/// The part of a source row or column that lies in a new one, in source texels.
struct Stretch {
  int texel;
  double middle;
  double length;
};

/// Cuts the intervals between `borders` at every 1/`split` of a texel. The `count` texels repeat.
std::vector<std::vector<Stretch>> cut_at_texels(const std::vector<double>& borders, int count,
                                                int split) {
  std::vector<std::vector<Stretch>> result(borders.size() - 1);
  for (std::size_t i = 0; i < result.size(); ++i) {
    const double low = std::min(borders[i], borders[i + 1]) * split;
    const double high = std::max(borders[i], borders[i + 1]) * split;
    for (auto cell = static_cast<int>(std::floor(low)); cell < high; ++cell) {
      const double from = std::max<double>(low, cell);
      const double to = std::min<double>(high, cell + 1);
      if (to - from < least_overlap) continue;
      const int cells = count * split;
      result[i].push_back(
          {(cell % cells + cells) % cells / split, (from + to) / 2 / split, (to - from) / split});
    }
  }
  return result;
}

std::vector<double> even_borders(int count, double first, double span) {
  std::vector<double> borders;
  for (int i = 0; i <= count; ++i) borders.push_back(first + span * i / count);
  return borders;
}

}  // namespace

bool is_aligned(Shape shape, const ResampleTarget& target) {
  const Mat3& turn = target.source_from_result;
  return shape == target.shape && (shape == Shape::cube ? turn == Mat3{} : turn.y == Mat3{}.y);
}

void resample_aligned(const Image& source, const ResampleTarget& target, Image& result,
                      const Context& context) {
  const Grid grid(target.shape, source);
  std::vector<std::vector<Stretch>> columns;
  std::vector<std::vector<Stretch>> rows;
  if (grid.is_cube()) {
    std::vector<double> borders = texel_borders(target.width, target.edge);
    for (double& border : borders) border = (border + 1) / grid.step_x();
    const int split = target.width >= min_cube_cells ? 1 : 1 + (min_cube_cells - 1) / grid.width();
    rows = columns = cut_at_texels(borders, grid.width(), split);
  } else {
    const Mat3& turn = target.source_from_result;
    const double centre = (pi + maths::atan2(turn.z.x, turn.z.z)) / grid.step_x();
    const double span = cross(turn.z, turn.x).y > 0 ? grid.width() : -grid.width();
    columns = cut_at_texels(even_borders(target.width, centre - span / 2, span), grid.width(), 1);
    rows = cut_at_texels(even_borders(target.height, 0, grid.height()), grid.height(), 1);
    for (std::vector<Stretch>& row : rows) {
      for (Stretch& part : row) {
        part.length = grid.row(part.middle).a * maths::sin(part.length / 2 * grid.step_y());
      }
    }
  }
  parallel_for(context, target.height, [&](int y, int) {
    for (int x = 0; x < target.width; ++x) {
      std::array<WeightedMean, face_count> means{};
      double total = 0;
      for (const Stretch& row : rows[y]) {
        for (const Stretch& column : columns[x]) {
          double weight = row.length * column.length;
          if (grid.is_cube())
            weight *= grid.density(grid.column(column.middle), grid.row(row.middle));
          total += weight;
          for (int face = 0; face < grid.faces(); ++face) {
            means[face].add(source.texel(column.texel, face * grid.height() + row.texel), weight);
          }
        }
      }
      for (int face = 0; face < grid.faces(); ++face) {
        means[face].store(result.texel(x, face * target.height + y), 1 / total);
      }
    }
  });
}

}  // namespace pbrbake
