#include "sphere/grid.h"

#include <algorithm>

#include "core/maths.h"

namespace pbrbake {
namespace {

// From here on the midpoint rule with its second-order term is within 1e-6, and far cheaper than
// the closed form.
constexpr int fine_cube_size = 64;

/// The solid angle between the middle of a face and the point (u, v).
double corner_angle(double u, double v) {
  return maths::atan2(u * v, std::sqrt(u * u + v * v + 1));
}

}  // namespace

std::array<int, 2> Grid::texel_at(Vec3 direction) const {
  const auto index = [](double place, int count) {
    return std::clamp(static_cast<int>(place), 0, count - 1);
  };
  if (!cube_) {
    const double down = maths::atan2(maths::hypot(direction.x, direction.z), direction.y);
    return {index((maths::atan2(direction.x, direction.z) + pi) / step_x(), width_),
            index(down / step_y(), height_)};
  }
  const int face = face_of(direction);
  const Vec3 local = transposed(face_frames[face]) * direction;
  return {index((local.x / local.z + 1) / step_x(), width_),
          face * height_ + index((local.y / local.z + 1) / step_y(), height_)};
}

std::vector<double> Grid::solid_angles(int y) const {
  const Line top = row(y);
  const Line bottom = row(y + 1);
  std::vector<double> angles(width_, step_x() * (top.b - bottom.b));
  if (!cube_) return angles;
  if (width_ >= fine_cube_size) {
    const double area = step_x() * step_y();
    const double v = row(y + 0.5).a;
    for (int x = 0; 2 * x < width_; ++x) {
      const double u = column(x + 0.5).a;
      const double inverse = 1 / (1 + u * u + v * v);
      angles[x] = angles[width_ - 1 - x] =
          area * inverse * std::sqrt(inverse) * (1 + area / 24 * inverse * (9 - 15 * inverse));
    }
    return angles;
  }
  double left = corner_angle(-1, bottom.a) - corner_angle(-1, top.a);
  for (int x = 0; 2 * x < width_; ++x) {
    const double u = column(x + 1).a;
    const double right = corner_angle(u, bottom.a) - corner_angle(u, top.a);
    angles[x] = angles[width_ - 1 - x] = right - left;
    left = right;
  }
  return angles;
}

}  // namespace pbrbake
