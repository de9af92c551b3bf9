#pragma once

#include "core/maths.h"
#include "core/vector.h"
#include "pbrbake/environment.h"
#include "sphere/cube.h"
#include "sphere/levels.h"

namespace pbrbake {

/// Where the texels of a panorama or a cube lie on the sphere. Positions are in texels from the top
/// left corner of a face, and may be fractions. A panorama is one face.
class Grid {
 public:
  /// What one coordinate contributes to a direction: the sine and cosine of a panorama's angle, or
  /// a cube's u or v and 1. Computing it apart keeps trigonometry out of inner loops.
  struct Line {
    double a;
    double b;
  };

  Grid(Shape shape, const Image& image)
      : cube_(shape == Shape::cube), width_(image.width()), height_(face_height(shape, image)) {}
  /// The size is that of one face.
  Grid(Shape shape, int width, int height)
      : cube_(shape == Shape::cube), width_(width), height_(height) {}

  [[nodiscard]] bool is_cube() const { return cube_; }
  [[nodiscard]] int faces() const { return cube_ ? face_count : 1; }
  [[nodiscard]] int width() const { return width_; }
  [[nodiscard]] int height() const { return height_; }

  /// The step in longitude or u, and in latitude or v, from texel to texel. No texel spans a larger
  /// angle.
  [[nodiscard]] double step_x() const { return (cube_ ? 2 : 2 * pi) / width_; }
  [[nodiscard]] double step_y() const { return (cube_ ? 2 : pi) / height_; }

  [[nodiscard]] Line column(double x) const {
    if (cube_) return {x * step_x() - 1, 1};
    const double longitude = x * step_x() - pi;
    return {maths::sin(longitude), maths::cos(longitude)};
  }

  [[nodiscard]] Line row(double y) const {
    if (cube_) return {y * step_y() - 1, 1};
    return {maths::sin(y * step_y()), maths::cos(y * step_y())};
  }

  [[nodiscard]] Vec3 direction(int face, Line column, Line row) const {
    if (cube_) return face_direction(face, column.a, row.a);
    return {row.a * column.a, row.b, row.a * column.b};
  }

  /// The column, and the row of the whole image, of the texel that a direction falls in.
  [[nodiscard]] std::array<int, 2> texel_at(Vec3 direction) const;

  /// Solid angle per square texel at a point.
  [[nodiscard]] double density(Line column, Line row) const {
    return step_x() * step_y() * (cube_ ? face_density(column.a, row.a) : row.a);
  }

  /// The solid angle of each texel in a row of a face, to six digits or better.
  [[nodiscard]] std::vector<double> solid_angles(int y) const;

 private:
  bool cube_;
  int width_;
  int height_;
};

}  // namespace pbrbake
