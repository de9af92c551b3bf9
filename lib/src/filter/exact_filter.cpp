// The reference: every source texel, for every output, with no expansion and no interpolation. It
// shares only the grid and the kernel's formula with the fast filter.
//
// A texel is a patch, so it is integrated with the 2×2 Gauss rule, which is exact to third order.
// Where the lobe changes quickly across a texel, or bright light lies on its horizon, the cells are
// halved until the rule is good enough. Texels are taken 8×8 at a time so that many outputs share
// the same points.

#include "filter/exact_filter.h"

#include <algorithm>
#include <numeric>

#include "core/maths.h"
#include "core/parallel.h"
#include "sphere/grid.h"

namespace pbrbake {
namespace {

constexpr int block_cells = PointBlock::side / 2;
constexpr std::array<double, 2> gauss = {0.21132486540518713, 0.78867513459481287};
// On a cell across which log K changes by x, the rule is off by x⁴/4320: here by 6e-5.
constexpr double max_change = 0.7;
// Blocks must be small for their corners to bound them, and cells for the rule to follow the
// sphere.
constexpr double max_cell_angle = 0.05;
constexpr double min_cell_angle = 1e-7;
// These are shares of the source's mean. A block that adds less is skipped...
constexpr double negligible = 1e-14;
// ...one that adds less needs no finer cells...
constexpr double faint = 1e-8;
// ...and neither does a cell whose light on the horizon adds less.
constexpr double faint_on_horizon = 2e-6;
constexpr int directions_per_task = 512;

/// 8×8 cells, with the top left corner and a cell's size in texels.
struct CellBlock {
  int face;
  double x;
  double y;
  double cell_width;
  double cell_height;
};

class Integrator {
 public:
  Integrator(const Environment& source, const Statistics& light, const Kernel& kernel,
             std::span<const Vec3> directions, std::span<Vec3> sums)
      : image_(source.image()),
        grid_(source.shape(), image_),
        kernel_(kernel),
        directions_(directions),
        sums_(sums) {
    for (int c = 0; c < 3; ++c) {
      per_mean_[c] = light.mean[c] > 0 ? 1 / (light.mean[c] * kernel.integral()) : 0;
    }
    // Beyond `reach_`, even all of the source's light would be negligible.
    const double least = negligible * kernel.integral() / (4 * pi);
    while (!kernel.family->has_cusp && reach_ > kernel.width() &&
           kernel(maths::cos(0.99 * reach_)) < least)
      reach_ *= 0.99;
  }

  void run() {
    std::vector<int> all(directions_.size());
    std::iota(all.begin(), all.end(), 0);
    for (int face = 0; face < grid_.faces(); ++face) {
      for (int y = 0; y < grid_.height(); y += block_cells) {
        for (int x = 0; x < grid_.width(); x += block_cells)
          add({face, 1.0 * x, 1.0 * y, 1, 1}, all);
      }
    }
  }

 private:
  [[nodiscard]] bool is_black(const CellBlock& block) const {
    const double right = std::min<double>(block.x + block_cells * block.cell_width, grid_.width());
    const double bottom =
        std::min<double>(block.y + block_cells * block.cell_height, grid_.height());
    for (auto y = static_cast<int>(block.y); y < bottom; ++y) {
      for (auto x = static_cast<int>(block.x); x < right; ++x) {
        if (max3(load4(image_.texel(x, block.face * grid_.height() + y))) > 0) return false;
      }
    }
    return true;
  }

  /// Fills `points_`, and returns the most that a cell would add to a result where K = 1.
  double place_points(const CellBlock& block) {
    const auto position = [](double start, int step, double size) {
      const int cell = step / 2;
      return start + (cell + gauss[step % 2]) * size;
    };
    // Copies, which no write to `points_` can change.
    const Grid grid = grid_;
    const auto [face, left, top, cell_width, cell_height] = block;
    std::array<Grid::Line, PointBlock::side> columns{};
    std::array<int, PointBlock::side> offsets{};
    int inside = 0;
    for (int i = 0; i < PointBlock::side; ++i) {
      const double x = position(left, i, cell_width);
      columns[i] = grid.column(std::min<double>(x, grid.width()));
      if (x < grid.width()) offsets[inside++] = static_cast<int>(x) * image_.channels();
    }
    std::array<double, 3> most{};
    for (int j = 0; j < PointBlock::side; ++j) {
      const double y = position(top, j, cell_height);
      const Grid::Line row = grid.row(std::min<double>(y, grid.height()));
      const int first = j * PointBlock::side;
      std::array<double, PointBlock::side> angles{};
      for (int i = 0; i < PointBlock::side; ++i) {
        const Vec3 direction = grid.direction(face, columns[i], row);
        points_.direction[0][first + i] = direction.x;
        points_.direction[1][first + i] = direction.y;
        points_.direction[2][first + i] = direction.z;
        angles[i] = grid.density(columns[i], row) * cell_width * cell_height;
      }
      const int lit = y < grid.height() ? inside : 0;
      const float* texels =
          lit > 0 ? image_.texel(0, face * grid.height() + static_cast<int>(y)) : nullptr;
      for (int i = 0; i < PointBlock::side; ++i) {
        for (int c = 0; c < 3; ++c) {
          const double energy = i < lit ? angles[i] * texels[offsets[i] + c] : 0;
          points_.energy[c][first + i] = energy / 4;
          most[c] = std::max(most[c], energy);
        }
      }
    }
    return std::max({most[0] * per_mean_[0], most[1] * per_mean_[1], most[2] * per_mean_[2]});
  }

  [[nodiscard]] Vec3 point(int index) const {
    return {points_.direction[0][index], points_.direction[1][index], points_.direction[2][index]};
  }

  void add(const CellBlock& block, const std::vector<int>& outputs) {
    if (is_black(block)) return;
    const double brightest = place_points(block);
    const double width = block.cell_width * grid_.step_x();
    const double height = block.cell_height * grid_.step_y();
    const double cell = std::max(width, height);
    const Vec3 centre = point(PointBlock::count / 2 + PointBlock::side / 2);
    double radius = 0;
    for (const int corner :
         {0, PointBlock::side - 1, PointBlock::count - PointBlock::side, PointBlock::count - 1}) {
      radius = std::max(radius, 1.05 * length(point(corner) - centre) + cell);
    }
    const bool horizon_matters =
        kernel_.has_horizon() && brightest * kernel_(cell) > faint_on_horizon;

    const double least_cosine =
        cell > max_cell_angle ? -1 : maths::cos(std::min(pi, reach_ + radius));

    std::vector<int> finer;
    for (const int output : outputs) {
      const double cosine = std::clamp(dot(directions_[output], centre), -1.0, 1.0);
      if (cosine < least_cosine) continue;
      const double angle = maths::acos(cosine);
      const double near = std::max(0.0, angle - radius);
      // A lobe with a cusp rises towards the horizon, where it stays below its width.
      const double peak =
          kernel_.family->has_cusp && near < pi / 2 ? kernel_.width() : kernel_(maths::cos(near));
      const double most = brightest * block_cells * block_cells * peak;
      if (cell <= max_cell_angle && most < negligible) continue;
      const bool coarse =
          cell > max_cell_angle ||
          (most > faint && cell * kernel_.steepness(near, angle + radius) > max_change) ||
          (horizon_matters && std::abs(angle - pi / 2) < radius);
      if (coarse && cell > min_cell_angle) {
        finer.push_back(output);
      } else {
        sums_[output] = sums_[output] + sum_(kernel_, points_, directions_[output]);
      }
    }
    if (finer.empty()) return;
    const int columns = 2 * width > height ? 2 : 1;
    const int rows = 2 * height > width ? 2 : 1;
    for (int j = 0; j < rows; ++j) {
      for (int i = 0; i < columns; ++i) {
        add({block.face, block.x + i * block.cell_width * block_cells / 2,
             block.y + j * block.cell_height * block_cells / 2, block.cell_width / columns,
             block.cell_height / rows},
            finer);
      }
    }
  }

  PointBlock points_{};
  const Image& image_;
  Grid grid_;
  Kernel kernel_;
  ExactSum* sum_ = choose_exact_sum();
  std::span<const Vec3> directions_;
  std::span<Vec3> sums_;
  std::array<double, 3> per_mean_{};
  double reach_ = pi / 2;
};

}  // namespace

std::vector<Vec3> convolve_exactly(const Environment& source, const Statistics& light,
                                   const Kernel& kernel, std::span<const Vec3> directions,
                                   const Context& context) {
  std::vector<Vec3> sums(directions.size());
  // Outputs do not affect each other, so the split may follow the number of workers.
  const std::size_t workers = worker_count(context);
  const std::size_t share =
      std::clamp<std::size_t>((sums.size() + workers - 1) / workers, 1, directions_per_task);
  const auto run = [&](int task, int) {
    const std::size_t first = task * share;
    const std::size_t count = std::min(share, sums.size() - first);
    Integrator(source, light, kernel, directions.subspan(first, count),
               std::span(sums).subspan(first, count))
        .run();
  };
  parallel_for(context, static_cast<int>((sums.size() + share - 1) / share), run,
               "summing exactly");
  for (Vec3& sum : sums) sum = sum * (1 / kernel.integral());
  return sums;
}

}  // namespace pbrbake
