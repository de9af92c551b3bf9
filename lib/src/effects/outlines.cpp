#include <algorithm>

#include "core/colour.h"
#include "core/maths.h"
#include "core/option_ranges.h"
#include "core/vector.h"
#include "effects/outlines.h"
#include "pbrbake/rain.h"

namespace pbrbake {
namespace {

constexpr int directions = 180;

struct Spot {
  double x;
  double y;
};

double cross(Spot a, Spot b) {
  return a.x * b.y - a.y * b.x;
}

/// A line through `touch` that has all of the sprite behind it.
struct Tangent {
  Spot normal;
  Spot touch;

  [[nodiscard]] double offset() const { return normal.x * touch.x + normal.y * touch.y; }
};

/// In texels of the cell: the corners of what the first and the last visible texel of each row
/// reach.
std::vector<Spot> visible_corners(const Image& image, std::array<int, 4> cell, bool by_alpha,
                                  double threshold) {
  const auto [left, top, width, height] = cell;
  std::vector<Spot> corners;
  for (int y = 0; y < height; ++y) {
    int first = width;
    int last = -1;
    for (int x = 0; x < width; ++x) {
      const Float4 texel = load_rgba(image, left + x, top + y);
      if (!((by_alpha ? texel[3] : max3(texel)) > threshold)) continue;
      first = std::min(first, x);
      last = x;
    }
    for (int i = 0; i < 4 && last >= 0; ++i) {
      corners.push_back({std::clamp<double>(i % 2 == 0 ? first - 0.5 : last + 1.5, 0, width),
                         std::clamp<double>(i < 2 ? y - 0.5 : y + 1.5, 0, height)});
    }
  }
  return corners;
}

std::vector<Tangent> tangents_of(const std::vector<Spot>& corners) {
  std::vector<Tangent> tangents;
  for (int i = 0; i < directions; ++i) {
    const Spot normal = {maths::cos(2 * pi * i / directions), maths::sin(2 * pi * i / directions)};
    tangents.push_back({normal, std::ranges::max(corners, {}, [&](Spot spot) {
                          return Tangent{normal, spot}.offset();
                        })});
  }
  return tangents;
}

Spot meeting(const Tangent& a, const Tangent& b) {
  const double sine = cross(a.normal, b.normal);
  return {(a.offset() * b.normal.y - b.offset() * a.normal.y) / sine,
          (b.offset() * a.normal.x - a.offset() * b.normal.x) / sine};
}

/// The area of a polygon of tangents is a sum over pairs of neighbours, so the least is a shortest
/// path round them. The four sides of the bounding box always make one.
std::vector<Spot> smallest_polygon(const std::vector<Tangent>& tangents, int vertices, Spot size) {
  constexpr int most_turn = directions / 2 - 1;
  // So small a price for each vertex only keeps out those that gain nothing.
  const double price = 1e-6 * size.x * size.y;
  std::vector<std::array<double, most_turn + 1>> costs(directions);
  for (int i = 0; i < directions; ++i) {
    for (int turn = 1; turn <= most_turn; ++turn) {
      const Tangent& next = tangents[(i + turn) % directions];
      const Spot corner = meeting(tangents[i], next);
      const bool inside =
          std::min({corner.x, corner.y, size.x - corner.x, size.y - corner.y}) > -1e-7;
      costs[i].at(turn) =
          inside ? (cross(tangents[i].touch, corner) + cross(corner, next.touch)) / 2 + price
                 : INFINITY;
    }
  }
  std::vector<Spot> best;
  double least = INFINITY;
  for (int start = 0; start < most_turn; ++start) {
    // By the number of corners and by how far round: the area, and the last turn.
    std::vector<std::vector<std::pair<double, int>>> paths(
        vertices + 1, std::vector<std::pair<double, int>>(directions + 1, {INFINITY, 0}));
    paths[0][0].first = 0;
    for (int count = 1; count <= vertices; ++count) {
      for (int end = 1; end <= directions; ++end) {
        for (int turn = 1; turn <= std::min(end, most_turn); ++turn) {
          paths[count][end] = std::min(
              paths[count][end],
              {paths[count - 1][end - turn].first + costs[(start + end - turn) % directions][turn],
               turn});
        }
      }
      if (!(paths[count][directions].first < least)) continue;
      least = paths[count][directions].first;
      best.clear();
      for (int left = count, end = directions; left > 0; --left) {
        const Tangent& next = tangents[(start + end) % directions];
        end -= paths[left][end].second;
        best.push_back(meeting(tangents[(start + end) % directions], next));
      }
    }
  }
  return best;
}

}  // namespace

std::vector<Outline> sprite_outlines(const Image& sprites, const OutlineOptions& options) {
  check_range("<vertices>", options.vertices, outline_vertices);
  check_range("<threshold>", options.threshold, zero_to_one);
  if (options.columns < 1 || options.rows < 1 || sprites.width() % options.columns != 0 ||
      sprites.height() % options.rows != 0) {
    fail(Fault::unsuitable_input, "a picture of {}x{} does not divide into {} columns and {} rows",
         sprites.width(), sprites.height(), options.columns, options.rows);
  }
  const int width = sprites.width() / options.columns;
  const int height = sprites.height() / options.rows;
  bool by_alpha = false;
  for (int y = 0; y < sprites.height(); ++y) {
    for (int x = 0; x < sprites.width(); ++x) by_alpha |= load_rgba(sprites, x, y)[3] < 1;
  }
  std::vector<Outline> outlines(static_cast<std::size_t>(options.columns) * options.rows);
  for (int i = 0; i < std::ssize(outlines); ++i) {
    const int left = i % options.columns * width;
    const int top = i / options.columns * height;
    const std::vector<Spot> corners =
        visible_corners(sprites, {left, top, width, height}, by_alpha, options.threshold);
    if (corners.empty()) continue;
    for (const Spot spot :
         smallest_polygon(tangents_of(corners), options.vertices, {1.0 * width, 1.0 * height})) {
      outlines[i].push_back({(left + std::clamp<double>(spot.x, 0, width)) / sprites.width(),
                             (top + std::clamp<double>(spot.y, 0, height)) / sprites.height()});
    }
  }
  return outlines;
}

}  // namespace pbrbake
