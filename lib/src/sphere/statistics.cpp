#include "sphere/statistics.h"

#include <algorithm>
#include <limits>
#include <numeric>

#include "core/colour.h"
#include "core/parallel.h"
#include "core/report.h"
#include "sphere/grid.h"
#include "sphere/octahedron.h"
#include "sphere/stack.h"

namespace pbrbake {
namespace {

// Sums run in float over this many texels, scaled by its inverse so that they cannot overflow.
constexpr int run_length = 64;

struct Tally {
  std::array<double, 3> sum{};
  double weight = 0;
  Float4 min = splat(std::numeric_limits<float>::infinity());
  Float4 max = -min;
};

/// Adds each texel of a row. `weight(x)` is at most 1.
template <typename Weight>
void add_row(Tally& tally, const float* texel, int width, int channels, double scale,
             Weight weight) {
  Float4 low = tally.min;
  Float4 high = tally.max;
  for (int first = 0; first < width; first += run_length) {
    const int end = std::min(width, first + run_length);
    Float4 sum{};
    float weights = 0;
    for (int x = first; x < end; ++x, texel += channels) {
      const Float4 value = channels < 3 ? load_rgba(texel, channels) : load4(texel);
      low = min4(low, value);
      high = max4(high, value);
      sum += value * (weight(x) / run_length);
      weights += weight(x) / run_length;
    }
    for (int c = 0; c < 3; ++c) tally.sum[c] += scale * sum[c];
    tally.weight += scale * weights;
  }
  tally.min = low;
  tally.max = high;
}

/// Each of `tallies` is for one row of every face.
void add_rows(Shape shape, const Grid& grid, int channels, const RowWindow& window,
              std::span<Tally> tallies, const Context& context) {
  const int faces = shape == Shape::cube ? (window.end - window.first) / grid.height() : 1;
  const int count = (window.end - window.first) / faces;
  parallel_rows(context, grid.width() * faces, count, [&](int first, int end) {
    for (int y = window.first + first; y < window.first + end; ++y) {
      if (shape != Shape::cube) {
        const double scale = shape == Shape::flat ? 1 : grid.row(y + 0.5).a;
        add_row(tallies[y], window.rows[y], grid.width(), channels, scale,
                [](int) { return 1.0F; });
        continue;
      }
      const std::vector<double> angles = grid.solid_angles(y);
      const double largest = grid.step_x() * grid.step_y();
      const auto weight = [&, scale = 1 / largest](int x) {
        return static_cast<float>(angles[x] * scale);
      };
      for (int face = 0; face < faces; ++face) {
        add_row(tallies[y], window.rows[face * grid.height() + y], grid.width(), channels, 1,
                weight);
      }
    }
  });
}

Statistics total_of(std::span<const Tally> rows) {
  Tally all;
  for (const Tally& row : rows) {
    for (int c = 0; c < 3; ++c) all.sum[c] += row.sum[c];
    all.weight += row.weight;
    all.min = min4(all.min, row.min);
    all.max = max4(all.max, row.max);
  }
  Statistics result;
  for (int c = 0; c < 3; ++c) result.mean[c] = all.sum[c] / all.weight;
  store3(all.min, result.min.data());
  store3(all.max, result.max.data());
  return result;
}

/// The sum of the three means of each octahedral map in a stack.
double light_of_maps(const Image& maps, const Context& context) {
  const int count = maps.height() / maps.width();
  double light = 0;
  for (int map = 0; map < count; ++map) {
    const Image faces = faces_from_octahedral(band_of(maps, map, count), context);
    for (const double mean : measure(Shape::cube, faces, context).mean) light += mean;
  }
  return light;
}

}  // namespace

Statistics measure(Shape shape, const Image& image, const Context& context) {
  const Grid grid(shape, image);
  std::vector<Tally> tallies(grid.height());
  add_rows(shape, grid, image.channels(), {rows_of(image), 0, image.height()}, tallies, context);
  return total_of(tallies);
}

Statistics measure_radiance(const RowSource& source, const Context& context,
                            std::vector<RowWork> others) {
  std::vector<Tally> tallies(source.grid().height());
  const auto add = [&](const RowWindow& window, const Context& within) {
    add_rows(source.shape(), source.grid(), 3, window, tallies, within);
  };
  others.insert(others.begin(), {add});
  source.feed(others, context);
  const Statistics light = total_of(tallies);
  for (int c = 0; c < 3; ++c) {
    if (!std::isfinite(light.mean[c]) || light.min[c] < 0) {
      fail(Fault::unsuitable_input,
           "the source has negative, infinite or NaN texels, which are not radiance");
    }
  }
  return light;
}

double share_above(Shape shape, const Image& image, Float4 ceiling, const Context& context) {
  const float lowest = -max3(-ceiling);
  const Grid grid(shape, image);
  std::vector<double> excess(image.height());
  parallel_rows(context, image.width(), image.height(), [&](int first, int end) {
    for (int y = first; y < end; ++y) {
      int above = 0;  // Nearly always nothing is, and this loop is vectorised.
      for (const float value : std::span(image.texel(0, y), image.texel(0, y + 1))) {
        above |= value > lowest ? 1 : 0;
      }
      if (above == 0) continue;
      const std::vector<double> weights =
          shape == Shape::flat ? std::vector(image.width(), 4 * pi / image.width() / image.height())
                               : grid.solid_angles(y % grid.height());
      for (int x = 0; x < image.width(); ++x) {
        const Float4 over = max4(load_rgba(image, x, y) - ceiling, Float4{});
        excess[y] += weights[x] * (1.0 * over[0] + over[1] + over[2]);
      }
    }
  });
  const double lost = std::accumulate(excess.begin(), excess.end(), 0.0);
  if (lost == 0) return 0;
  const auto [red, green, blue] = measure(shape, image, context).mean;
  const int spheres = image.height() / grid.height() / grid.faces();
  return lost / (4 * pi * spheres * (red + green + blue));
}

double share_above(const TextureView& texture, int level, Float4 ceiling, const Context& context) {
  const Image& image = *texture.levels[level];
  const double share = share_above(texture.shape, image, ceiling, context);
  if (share == 0 || !texture.octahedral || image.height() % image.width() != 0) return share;
  Image excess(image.width(), image.height(), 3);
  for (int y = 0; y < image.height(); ++y) {
    for (int x = 0; x < image.width(); ++x)
      store3(max4(load_rgba(image, x, y) - ceiling, Float4{}), excess.texel(x, y));
  }
  return light_of_maps(excess, context) / light_of_maps(image, context);
}

Statistics statistics(const Texture& texture, int level, const Context& context) {
  check_stack(texture);
  if (level < 0 || level >= std::ssize(texture.levels)) {
    fail(Fault::unsuitable_input, "there is no level {} in a texture of {} levels", level,
         texture.levels.size());
  }
  return measure(texture.shape, texture.levels[level], context);
}

}  // namespace pbrbake
