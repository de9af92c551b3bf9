// The edge fix-ups are those of ModifiedCubemapgen (AMD, Sébastien Lagarde).

#include "sphere/cube.h"

#include "core/maths.h"

#include <algorithm>

namespace pbrbake {

namespace {

/// How much of the way to the cube's corner Bent moves a corner texel: all of it at 2 px, and half
/// from 128 px.
double bend_share(double size) {
  return 1 - (maths::log2(std::min(size, 128.0)) - 1) / 12;
}

}  // namespace

int face_of(Vec3 direction) {
  const double x = std::abs(direction.x);
  const double y = std::abs(direction.y);
  const double z = std::abs(direction.z);
  if (x >= y && x >= z) return direction.x > 0 ? 0 : 1;
  if (y >= z) return direction.y > 0 ? 2 : 3;
  return direction.z > 0 ? 4 : 5;
}

CubeTexel across_edge(const CubeTexel& texel, int dx, int dy, int size) {
  // With texels two apart, the face is the plane at `size`. Half a step out and half a step down
  // leads to the middle of the neighbour.
  const Vec3 centre = face_frames[texel.face] * Vec3{2.0 * texel.x + 1 - size + dx,
                                                     2.0 * texel.y + 1 - size + dy, size - 1.0};
  const int face = face_of(centre);
  const Vec3 local = transposed(face_frames[face]) * centre;
  return {face, static_cast<int>(local.x + size) / 2, static_cast<int>(local.y + size) / 2};
}

std::vector<double> texel_centres(int size, Edge edge) {
  std::vector<double> centres(size);
  const double n = size;
  for (int i = 0; i < size; ++i) {
    double u = (2 * i + 1 - n) / n;
    if (size > 1 && edge == Edge::stretch) u *= n / (n - 1);
    if (size > 1 && edge == Edge::warp) u += u * u * u * n * n / ((n - 1) * (n - 1) * (n - 1));
    if (size > 1 && edge == Edge::bent) u *= 1 + bend_share(n) / (n - 1);
    centres[i] = u;
  }
  return centres;
}

std::vector<double> texel_borders(int size, Edge edge) {
  const std::vector<double> centres = texel_centres(size, edge);
  std::vector<double> borders = {-1};
  for (int i = 1; i < size; ++i) borders.push_back((centres[i - 1] + centres[i]) / 2);
  borders.push_back(1);
  return borders;
}

Vec3 texel_place(int x, int y, std::span<const double> centres, Edge edge) {
  const auto n = static_cast<double>(centres.size());
  if (edge != Edge::bent || n == 1) return {centres[x], centres[y], 1};
  const double u = (2 * x + 1 - n) / n;
  const double v = (2 * y + 1 - n) / n;
  const double tangent = maths::hypot(u, v);
  if (tangent == 0) return {0, 0, 1};
  const double to_corner = maths::atan(std::sqrt(2.0)) - maths::atan(std::sqrt(2.0) * (n - 1) / n);
  const double outward = std::max(std::abs(u), std::abs(v)) * n / (n - 1);
  const double scale =
      maths::tan(maths::atan(tangent) + to_corner * bend_share(n) * outward) / tangent;
  return {u * scale, v * scale, 1};
}

}  // namespace pbrbake
