#include "filter/tile.h"

#include <algorithm>
#include <numbers>

#include "core/maths.h"
#include "sphere/cube.h"

namespace pbrbake {
namespace {

// The roots of the fourth Chebyshev polynomial.
constexpr Float4 chebyshev = {-0.92387953F, -0.38268343F, 0.38268343F, 0.92387953F};

Float4 place_points(std::span<const double> texels) {
  if (texels.size() > tile_side) {
    return static_cast<float>((texels.front() + texels.back()) / 2) +
           chebyshev * static_cast<float>((texels.back() - texels.front()) / 2);
  }
  Float4 points{};
  for (std::size_t i = 0; i < tile_side; ++i) {
    points[i] = static_cast<float>(texels[std::min(i, texels.size() - 1)]);
  }
  return points;
}

/// Element j holds the Lagrange polynomial of node j at each of `at`.
std::array<Float4, tile_side> lagrange(Float4 nodes, Float4 at) {
  std::array<Float4, tile_side> basis{};
  for (int j = 0; j < tile_side; ++j) {
    const float a = nodes[(j + 1) % tile_side];
    const float b = nodes[(j + 2) % tile_side];
    const float c = nodes[(j + 3) % tile_side];
    basis[j] = (at - a) * (at - b) * (at - c) / ((nodes[j] - a) * (nodes[j] - b) * (nodes[j] - c));
  }
  return basis;
}

/// Sets the directions, the centre and the radius of a tile of a panorama.
void place_on_panorama(Tile& tile, const LevelGrid& grid, const Mat3& frame) {
  const int face = tile.area.face;
  tile.centre = to_float4(
      frame * grid.direction(face, (tile.u[0] + tile.u[3]) / 2, (tile.v[0] + tile.v[3]) / 2));
  std::array<Vec3, tile_side> outwards{};
  for (int x = 0; x < tile_side; ++x) {
    const double longitude = LevelGrid::longitude(face, tile.u[x]);
    outwards[x] = frame.x * maths::sin(longitude) + frame.z * maths::cos(longitude);
  }
  for (int y = 0; y < tile_side; ++y) {
    const double colatitude = LevelGrid::colatitude(face, tile.v[y]);
    const double radius = maths::sin(colatitude);
    const Vec3 up = frame.y * maths::cos(colatitude);
    for (int x = 0; x < tile_side; ++x) {
      const Float4 direction = to_float4(outwards[x] * radius + up);
      for (int axis = 0; axis < 3; ++axis)
        tile.directions[axis][y * tile_side + x] = direction[axis];
    }
  }
  // This is the radius on the equator. A tile near a pole is narrower, but no easier to
  // interpolate.
  const double half_side = (grid.centres[tile.area.size - 1] - grid.centres[0]) * (pi / 8);
  tile.radius = static_cast<float>(std::numbers::sqrt2 * half_side);
}

}  // namespace

Tile::Tile(TileArea where, const LevelGrid& grid, const Mat3& frame)
    : u(place_points(std::span(grid.centres).subspan(where.x, where.size))),
      v(place_points(std::span(grid.centres).subspan(where.y, where.size))),
      area(where) {
  if (grid.shape == Shape::panorama) {
    place_on_panorama(*this, grid, frame);
    return;
  }
  const Float4 right = to_float4(frame.x);
  const Float4 down = to_float4(frame.y);
  const Float4 ahead = to_float4(frame.z);
  centre = right * ((u[0] + u[3]) / 2) + down * ((v[0] + v[3]) / 2) + ahead;
  centre /= std::sqrt(dot3(centre, centre));
  Float4 furthest{};
  for (std::size_t row = 0; row < tile_side; ++row) {
    const Float4 scale = 1 / sqrt4(1 + u * u + v[row] * v[row]);
    Float4 squared{};
    for (int axis = 0; axis < 3; ++axis) {
      const Float4 values = (u * right[axis] + (v[row] * down[axis] + ahead[axis])) * scale;
      std::memcpy(&directions[axis][row * tile_side], &values, sizeof values);
      squared += (values - centre[axis]) * (values - centre[axis]);
    }
    furthest = max4(furthest, squared);
  }
  // Chebyshev nodes stop short of the outermost texels.
  radius = std::sqrt(std::max(furthest[0], furthest[3])) * (is_leaf() ? 1 : 1.1F);
}

Tile::Tile(const std::array<Float4, tile_points>& points)
    : directions{}, u{}, v{}, centre(points[tile_side + 1]), radius(0), area{0, 0, 0, tile_side} {
  Float4 sum{};
  for (const Float4 point : points) sum += point;
  if (dot3(sum, sum) > 1) centre = sum / std::sqrt(dot3(sum, sum));
  for (int i = 0; i < tile_points; ++i) {
    for (int axis = 0; axis < 3; ++axis) directions[axis][i] = points[i][axis];
    radius = std::max(radius, std::sqrt(dot3(points[i] - centre, points[i] - centre)));
  }
}

TileColours Tile::interpolate(const TileColours& colours, const Tile& inner) const {
  const std::array<Float4, tile_side> across = lagrange(u, inner.u);
  const std::array<Float4, tile_side> down = lagrange(v, inner.v);
  TileColours result{};
  for (int x = 0; x < tile_side; ++x) {
    for (int j = 0; j < tile_side; ++j) {
      Float4 column{};
      for (int i = 0; i < tile_side; ++i) column += colours[j * tile_side + i] * across[i][x];
      for (int y = 0; y < tile_side; ++y) result[y * tile_side + x] += column * down[j][y];
    }
  }
  return result;
}

Vec3 TileArea::place(int point, std::span<const double> centres, Edge edge) const {
  return texel_place(x + std::min(point % tile_side, size - 1),
                     y + std::min(point / tile_side, size - 1), centres, edge);
}

void Tile::bend(std::span<const double> centres, const Mat3& frame) {
  radius += 0.5F / static_cast<float>(centres.size());
  for (int i = 0; i < tile_points && is_leaf(); ++i) {
    const Float4 direction = to_float4(normalized(frame * area.place(i, centres, Edge::bent)));
    for (int axis = 0; axis < 3; ++axis) directions[axis][i] = direction[axis];
  }
}

TileColours Tile::interpolate_bent(const TileColours& colours, TileArea leaf,
                                   std::span<const double> centres) const {
  TileColours result{};
  for (int i = 0; i < tile_points; ++i) {
    const Float4 place = to_float4(leaf.place(i, centres, Edge::bent));
    const std::array<Float4, tile_side> across = lagrange(u, place);
    const std::array<Float4, tile_side> down = lagrange(v, place);
    for (int j = 0; j < tile_points; ++j)
      result[i] += colours[j] * (across[j % tile_side][0] * down[j / tile_side][1]);
  }
  return result;
}

}  // namespace pbrbake
