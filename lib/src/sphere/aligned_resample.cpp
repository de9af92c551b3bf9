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

template <int Faces>
class AlignedResampler {
 public:
  AlignedResampler(const Grid& grid, const ResampleTarget& target, Image& result)
      : grid_(grid), result_(result) {
    if (grid.is_cube()) {
      std::vector<double> borders = texel_borders(target.width, target.edge);
      for (double& border : borders) border = (border + 1) / grid.step_x();
      const int split =
          target.width >= min_cube_cells ? 1 : 1 + (min_cube_cells - 1) / grid.width();
      rows_ = columns_ = cut_at_texels(borders, grid.width(), split);
    } else {
      const Mat3& turn = target.source_from_result;
      const double centre = (pi + maths::atan2(turn.z.x, turn.z.z)) / grid.step_x();
      const double span = cross(turn.z, turn.x).y > 0 ? grid.width() : -grid.width();
      columns_ =
          cut_at_texels(even_borders(target.width, centre - span / 2, span), grid.width(), 1);
      rows_ = cut_at_texels(even_borders(target.height, 0, grid.height()), grid.height(), 1);
      for (std::vector<Stretch>& row : rows_) {
        for (Stretch& part : row) {
          part.length = grid.row(part.middle).a * maths::sin(part.length / 2 * grid.step_y());
        }
      }
    }
  }

  void take(const RowWindow& window, const Context& context) {
    const std::vector<Sums> before = std::exchange(unfinished_, {});
    parallel_for(context, static_cast<int>(rows_.size()), [&](int y, int /*worker*/) {
      const auto [top, bottom] = std::ranges::minmax(rows_[y], {}, &Stretch::texel);
      if (bottom.texel < window.first || top.texel >= window.end) return;
      const bool ends = bottom.texel < window.end;
      if (!ends) unfinished_.resize(columns_.size());
      for (std::size_t x = 0; x < columns_.size(); ++x) {
        Sums sums = top.texel < window.first ? before[x] : Sums();
        add(window, rows_[y], columns_[x], sums);
        if (!ends) unfinished_[x] = sums;
        for (int face = 0; face < Faces && ends; ++face) {
          sums.means[face].store(
              result_.texel(static_cast<int>(x), face * static_cast<int>(rows_.size()) + y),
              1 / sums.total);
        }
      }
    });
  }

 private:
  struct Sums {
    std::array<WeightedMean, Faces> means{};
    double total = 0;
  };

  void add(const RowWindow& window, std::span<const Stretch> rows, std::span<const Stretch> columns,
           Sums& sums) const {
    for (const Stretch& row : rows) {
      if (row.texel < window.first || row.texel >= window.end) continue;
      for (const Stretch& column : columns) {
        double weight = row.length * column.length;
        if (Faces > 1) weight *= grid_.density(grid_.column(column.middle), grid_.row(row.middle));
        sums.total += weight;
        for (int face = 0; face < Faces; ++face) {
          sums.means[face].add(window.rows[face * grid_.height() + row.texel] + 3 * column.texel,
                               weight);
        }
      }
    }
  }

  Grid grid_;
  Image& result_;
  std::vector<std::vector<Stretch>> columns_;
  std::vector<std::vector<Stretch>> rows_;
  /// Of the one row that goes on below the last window.
  std::vector<Sums> unfinished_;
};

}  // namespace

bool is_aligned(Shape shape, const ResampleTarget& target) {
  const Mat3& turn = target.source_from_result;
  return shape == target.shape && (shape == Shape::cube ? turn == Mat3{} : turn.y == Mat3{}.y);
}

RowWork resampling_aligned(const Grid& source, const ResampleTarget& target, Image& result) {
  const auto work_of = [](const auto& resampler) {
    return RowWork{[resampler](const RowWindow& window, const Context& context) {
      resampler->take(window, context);
    }};
  };
  return source.is_cube()
             ? work_of(std::make_shared<AlignedResampler<face_count>>(source, target, result))
             : work_of(std::make_shared<AlignedResampler<1>>(source, target, result));
}

}  // namespace pbrbake
