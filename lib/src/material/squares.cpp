#include <algorithm>
#include <utility>

#include "core/colour.h"
#include "core/maths.h"
#include "material/macbeth_chart.h"
#include "project/plane.h"

namespace pbrbake {
namespace {

constexpr int least_area = 12;
constexpr std::size_t least_squares = 8;
/// A picture with more is a pattern, and only its largest squares are tried.
constexpr std::size_t most_squares = 600;

/// An area of one colour that could be a patch of a chart.
struct FlatSquare {
  Point2 centre;
  double side;
};

/// 1 where a texel is like its four neighbours.
Plane flat_texels(const Image& picture, float tolerance) {
  const int width = picture.width();
  std::vector<Float4> roots(static_cast<std::size_t>(width) * picture.height());
  double mean = 0;
  for (std::size_t i = 0; i < roots.size(); ++i) {
    roots[i] = sqrt4(
        max4(load_rgba(&picture.values()[i * picture.channels()], picture.channels()), Float4{}));
    mean += max3(roots[i]) / static_cast<double>(roots.size());
  }
  const Plane flat({width, picture.height()});
  for (int y = 1; y + 1 < picture.height(); ++y) {
    for (int x = 1; x + 1 < width; ++x) {
      const Float4* at = &roots[static_cast<std::size_t>(y) * width + x];
      const Float4 step = max4(max4(abs4(at[1] - at[0]), abs4(at[-1] - at[0])),
                               max4(abs4(at[width] - at[0]), abs4(at[-width] - at[0])));
      flat.row(y)[x] = max3(step) < tolerance * (max3(at[0]) + 0.3 * mean) ? 1 : 0;
    }
  }
  return flat;
}

/// Clears the area that a texel belongs to, and returns it if it has the moments of a square.
std::optional<FlatSquare> take_area(const Plane& flat, int seed_x, int seed_y) {
  std::vector<std::array<int, 2>> open = {{seed_x, seed_y}};
  flat.row(seed_y)[seed_x] = 0;
  std::array<double, 6> sums{};  // Of 1, x, y, xx, yy and xy.
  while (!open.empty()) {
    const auto [x, y] = open.back();
    open.pop_back();
    const double u = x - seed_x;
    const double v = y - seed_y;
    sums = {sums[0] + 1,     sums[1] + u,     sums[2] + v,
            sums[3] + u * u, sums[4] + v * v, sums[5] + u * v};
    for (const auto [dx, dy] : {std::array{-1, 0}, {1, 0}, {0, -1}, {0, 1}}) {
      if (std::exchange(flat.row(y + dy)[x + dx], 0) != 0) open.push_back({x + dx, y + dy});
    }
  }
  const double area = sums[0];
  const Point2 mean = {sums[1] / area, sums[2] / area};
  const double xx = sums[3] / area - mean[0] * mean[0] + 1.0 / 12;
  const double yy = sums[4] / area - mean[1] * mean[1] + 1.0 / 12;
  const double xy = sums[5] / area - mean[0] * mean[1];
  // A parallelogram's area is 12 times this, and the trace grows as it gets longer.
  const double spread = std::sqrt(xx * yy - xy * xy);
  if (area < least_area || area < 0.8 * 12 * spread || xx + yy > 2.9 * spread) return std::nullopt;
  return FlatSquare{{seed_x + mean[0] + 0.5, seed_y + mean[1] + 0.5}, std::sqrt(area) + 2};
}

Point2 between(const FlatSquare& from, const FlatSquare& to) {
  return {to.centre[0] - from.centre[0], to.centre[1] - from.centre[1]};
}

double norm(Point2 vector) {
  return maths::hypot(vector[0], vector[1]);
}

/// Grows a lattice outwards from one square and two steps, fitting its perspective anew in each
/// ring.
PointPairs grow(const std::vector<FlatSquare>& squares, const FlatSquare& seed, Point2 u, Point2 v,
                std::vector<bool>& taken) {
  PointPairs guesses;
  for (const Point2 at : {Point2{0, 0}, {1, 0}, {0, 1}, {1, 1}}) {
    guesses.push_back({at,
                       {seed.centre[0] + at[0] * u[0] + at[1] * v[0],
                        seed.centre[1] + at[0] * u[1] + at[1] * v[1]}});
  }
  std::optional<Homography> place = Homography::through(guesses);
  PointPairs found;
  std::vector<std::size_t> members;
  const double tolerance = 0.25 * std::min(norm(u), norm(v));
  for (int reach = 1; reach < macbeth_columns && place; ++reach) {
    found.clear();
    members.clear();
    for (int cell = 0; cell < (2 * reach + 1) * (2 * reach + 1); ++cell) {
      const auto [row, column] = std::div(cell, 2 * reach + 1);
      const Point2 at = {1.0 * column - reach, 1.0 * row - reach};
      const FlatSquare expected{(*place)(at), 0};
      const auto hit = std::ranges::find_if(squares, [&](const FlatSquare& square) {
        return std::abs(square.centre[0] - expected.centre[0]) < tolerance &&
               norm(between(square, expected)) < tolerance && square.side > 0.55 * seed.side &&
               square.side < 1.8 * seed.side;
      });
      if (hit == squares.end()) continue;
      found.push_back({at, hit->centre});
      members.push_back(hit - squares.begin());
    }
    if (found.size() < 4) return {};
    if (const auto better = found.size() >= 6 ? Homography::through(found) : std::nullopt)
      place = better;
  }
  if (found.size() < least_squares) return {};
  for (const std::size_t member : members) taken[member] = true;
  return found;
}

/// Those that are at least a few texels wide, the largest first.
std::vector<FlatSquare> find_squares(const Image& picture, float tolerance) {
  const Plane flat = flat_texels(picture, tolerance);
  std::vector<FlatSquare> squares;
  for (int y = 0; y < picture.height(); ++y) {
    for (int x = 0; x < picture.width(); ++x) {
      if (flat.row(y)[x] == 0) continue;
      if (const auto square = take_area(flat, x, y)) squares.push_back(*square);
    }
  }
  std::ranges::stable_sort(squares, std::greater(), &FlatSquare::side);
  squares.resize(std::min(squares.size(), most_squares));
  return squares;
}

}  // namespace

std::vector<PointPairs> find_lattices(const Image& picture, float tolerance) {
  const std::vector<FlatSquare> squares = find_squares(picture, tolerance);
  std::vector<PointPairs> lattices;
  std::vector<bool> taken(squares.size());
  for (std::size_t i = 0; i < squares.size(); ++i) {
    // A square that is part of a lattice may still be the better seed, but not every one need be
    // tried.
    if (taken[i] && i % 4 != 0) continue;
    const FlatSquare& seed = squares[i];
    std::vector<Point2> steps;
    for (const FlatSquare& other : squares) {
      const Point2 step = between(seed, other);
      if (&other != &seed && norm(step) < 2.2 * seed.side &&
          std::abs(maths::log(other.side / seed.side)) < 0.35)
        steps.push_back(step);
    }
    std::ranges::stable_sort(steps, {}, norm);
    const auto across = std::ranges::find_if(steps, [&](Point2 step) {
      return std::abs(step[0] * steps[0][0] + step[1] * steps[0][1]) <
             0.5 * norm(step) * norm(steps[0]);
    });
    if (across == steps.end()) continue;
    if (auto lattice = grow(squares, seed, steps[0], *across, taken); !lattice.empty())
      lattices.push_back(std::move(lattice));
  }
  return lattices;
}

}  // namespace pbrbake
