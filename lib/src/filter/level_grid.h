#pragma once

#include <vector>

#include "sphere/cube.h"

#include "core/maths.h"

namespace pbrbake {

/// The texels of a level that is being filtered, as square faces: a cube's six, or the eight
/// octants of a panorama that is four faces wide. On each, u and v run from −1 to 1.
struct LevelGrid {
  LevelGrid(Shape of_shape, int face_size, Edge fix_up = Edge::none)
      : shape(of_shape), size(face_size), edge(fix_up), centres(texel_centres(size, edge)) {}

  [[nodiscard]] int columns() const { return shape == Shape::cube ? 1 : 4; }
  [[nodiscard]] int faces() const { return shape == Shape::cube ? face_count : 8; }
  [[nodiscard]] Image blank_image() const { return {columns() * size, faces() / columns() * size}; }

  /// The top left texel of a face in such an image.
  [[nodiscard]] std::array<int, 2> corner(int face) const {
    return shape == Shape::cube ? std::array{0, face * size}
                                : std::array{face % 4 * size, face / 4 * size};
  }

  /// A panorama's angles at a place on a face. The second is measured from +Y.
  [[nodiscard]] static double longitude(int face, double u) {
    return (2 * (face % 4) + u - 3) * (pi / 4);
  }
  [[nodiscard]] static double colatitude(int face, double v) {
    return ((face < 4 ? 1 : 3) + v) * (pi / 4);
  }

  [[nodiscard]] Vec3 direction(int face, double u, double v) const {
    if (shape == Shape::cube) return face_direction(face, u, v);
    const double radius = maths::sin(colatitude(face, v));
    return {radius * maths::sin(longitude(face, u)), maths::cos(colatitude(face, v)),
            radius * maths::cos(longitude(face, u))};
  }

  Shape shape;
  int size;
  Edge edge;
  /// u (and v) of each texel's direction.
  std::vector<double> centres;
};

}  // namespace pbrbake
