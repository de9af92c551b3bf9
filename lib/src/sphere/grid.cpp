#include "sphere/grid.h"

namespace pbrbake {
namespace {

// From here on the midpoint rule is within 1e-6, and far cheaper than the closed form.
constexpr int fine_cube_size = 1024;

/// The solid angle between the middle of a face and the point (u, v).
double corner_angle(double u, double v) {
  return std::atan2(u * v, std::sqrt(u * u + v * v + 1));
}

}  // namespace

std::vector<double> Grid::solid_angles(int y) const {
  const Line top = row(y);
  const Line bottom = row(y + 1);
  std::vector<double> angles(width_, step_x() * (top.b - bottom.b));
  if (!cube_) return angles;
  if (width_ >= fine_cube_size) {
    for (int x = 0; x < width_; ++x) angles[x] = density(column(x + 0.5), row(y + 0.5));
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
