// Projects an environment onto spherical harmonics, taking each texel as a patch.

#include "filter/harmonics.h"

#include <algorithm>

#include "core/maths.h"
#include "core/parallel.h"
#include "core/report.h"
#include "filter/harmonics_window.h"
#include "filter/quadrature.h"
#include "sphere/adjustment.h"
#include "sphere/grid.h"
#include "sphere/harmonic_basis.h"
#include "sphere/statistics.h"

namespace pbrbake {
namespace {

/// The integrals of radiance times each polynomial.
class Projection {
 public:
  Projection(int count, const Mat3& result_from_source) : turn_(result_from_source), sums_(count) {}

  void add(Vec3 direction, Vec3 light) {
    const auto basis = basis_at(turn_ * direction);
    for (std::size_t i = 0; i < sums_.size(); ++i) sums_[i] = sums_[i] + light * basis[i];
  }
  void add(const Projection& other) {
    for (std::size_t i = 0; i < sums_.size(); ++i) sums_[i] = sums_[i] + other.sums_[i];
  }
  [[nodiscard]] Vec3 operator[](int i) const { return sums_[i]; }

 private:
  Mat3 turn_;
  std::vector<Vec3> sums_;
};

/// Enough Gauss nodes across a texel of this many radians for seven digits.
std::vector<QuadratureNode> nodes_across(double angle) {
  if (angle < 1.0 / 250) return gauss_legendre(1);
  return gauss_legendre(angle < 0.05 ? 2 : 3 + static_cast<int>(4 * angle));
}

/// Adds row `y`, whose texels are given, to a projection.
using AddRow = std::function<void(int y, const float* texels, Projection& projection)>;

/// Along a row of a panorama, harmonics up to band b are a Fourier series of degree b, which 2b + 1
/// evenly spaced longitudes interpolate exactly. So a row acts like that many point lights, and a
/// texel costs one product for each.
AddRow projecting_panorama(const Grid& grid, int last_band) {
  const int lights = 2 * last_band + 1;
  const auto place_of = [=](int light) { return 1.0 * light * grid.width() / lights; };
  const double width = grid.step_x();
  std::vector<double> shares;
  for (int light = 0; light < lights; ++light) {
    for (int x = 0; x < grid.width(); ++x) {
      const double apart = width * (x + 0.5 - place_of(light));
      double share = width;
      for (int m = 1; m <= last_band; ++m)
        share += 4 * maths::cos(m * apart) * maths::sin(m * width / 2) / m;
      shares.push_back(share / lights);
    }
  }

  const std::vector<QuadratureNode> nodes = nodes_across(grid.step_y());
  return [=](int y, const float* texels, Projection& projection) {
    const double* share = shares.data();
    for (int light = 0; light < lights; ++light) {
      Vec3 sum;
      for (const float* texel = texels; texel < texels + 3 * grid.width(); texel += 3) {
        sum = sum + Vec3{texel[0], texel[1], texel[2]} * *share++;
      }
      for (const auto [at, weight] : nodes) {
        const Grid::Line row = grid.row(y + at);
        projection.add(grid.direction(0, grid.column(place_of(light)), row),
                       sum * (weight * grid.step_y() * row.a));
      }
    }
  };
}

AddRow projecting_cube(const Grid& grid) {
  const std::vector<QuadratureNode> nodes = nodes_across(grid.step_x());
  const int size = grid.width();
  return [=](int y, const float* texels, Projection& projection) {
    for (int x = 0; x < size; ++x) {
      const float* texel = texels + 3 * x;
      for (const QuadratureNode& down : nodes) {
        for (const QuadratureNode& across : nodes) {
          const Grid::Line row = grid.row(y % size + down.at);
          const Grid::Line column = grid.column(x + across.at);
          const double angle = down.weight * across.weight * grid.density(column, row);
          projection.add(grid.direction(y / size, column, row),
                         Vec3{texel[0], texel[1], texel[2]} * angle);
        }
      }
    }
  };
}

Harmonics harmonics_of(const Projection& sums, const HarmonicsOptions& options) {
  const int count = options.count;
  Harmonics harmonics;
  for (int i = 0; i < count; ++i) {
    const BasisTerm& term = basis_terms[i];
    const Vec3 light = sums[i] * (maths::exp2(options.adjustment.exposure_stops) *
                                  cosine_factors[term.band] * term.norm / pi);
    harmonics.coefficients.push_back({light.x + 0, light.y + 0, light.z + 0});  // No −0.
  }
  return with_window(harmonics, options);
}

}  // namespace

RowWork projecting(const RowSource& source, const HarmonicsOptions& options, Harmonics& result) {
  constexpr int rows_per_task = 16;
  const int count = options.count;
  if (count != 9 && count != max_harmonics)
    fail(Fault::bad_option, "<harmonics> is {}, but must be 9 or 25", count);
  check_window(options.window);
  check_adjustment(options.adjustment);
  const Grid& grid = source.grid();
  const AddRow add_row = grid.is_cube() ? projecting_cube(grid)
                                        : projecting_panorama(grid, basis_terms[count - 1].band);
  const Projection none(count, transposed(source_from_result(options.adjustment)));
  return {[=, &result, all = std::make_shared<Projection>(none)](const RowWindow& window,
                                                                 const Context& context) {
    std::vector<Projection> parts((window.end - window.first - 1) / rows_per_task + 1, none);
    parallel_for(context, static_cast<int>(parts.size()), [&](int task, int /*worker*/) {
      Projection part = none;
      const int first = window.first + task * rows_per_task;
      for (int y = first; y < std::min(window.end, first + rows_per_task); ++y)
        add_row(y, window.rows[y], part);
      parts[task] = part;
    });
    for (const Projection& part : parts) all->add(part);
    if (window.end == std::ssize(window.rows)) result = harmonics_of(*all, options);
  }};
}

Harmonics irradiance_harmonics(const Environment& source, const HarmonicsOptions& options,
                               const Context& context) {
  const RowSource rows(source);
  Harmonics harmonics;
  const RowWork work = projecting(rows, options, harmonics);
  static_cast<void>(measure_radiance(rows, context));
  rows.feed({&work, 1}, context);
  return harmonics;
}

PrefilterOptions diffuse_cube_options() {
  return {.size = 32, .levels = 1, .recipe = {.lobe = Lobe::phong, .power_drop = PowerDrop{1, 1}}};
}

}  // namespace pbrbake
