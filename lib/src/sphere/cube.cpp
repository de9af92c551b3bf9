// The Stretch and Warp fix-ups are those of ModifiedCubemapgen (AMD, Sébastien Lagarde).

#include "sphere/cube.h"

#include <algorithm>

namespace pbrbake {
namespace {

void average(const std::vector<float*>& texels) {
  for (int channel = 0; channel < 3; ++channel) {
    double sum = 0;
    for (const float* texel : texels) sum += texel[channel];
    const auto mean = static_cast<float>(sum / static_cast<double>(texels.size()));
    for (float* texel : texels) texel[channel] = mean;
  }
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

void weld_edges(Cubemap& cube) {
  // Scaled by `last`, texels lie on whole coordinates and each face is the plane at `last`. For a
  // 1×1 cube that is the origin, which lies on all six.
  const int last = cube.size() - 1;
  std::vector<float*> twins;
  for (int face = 0; face < face_count; ++face) {
    for (int y = 0; y <= last; ++y) {
      for (int x = 0; x <= last; x += (y == 0 || y == last) ? 1 : last) {
        const Vec3 point = face_frames[face] * Vec3{2.0 * x - last, 2.0 * y - last, 1.0 * last};
        twins.clear();
        for (int other = 0; other < face_count; ++other) {
          const Vec3 local = transposed(face_frames[other]) * point;
          if (local.z != last) continue;
          twins.push_back(cube.texel(other, static_cast<int>(local.x + last) / 2,
                                     static_cast<int>(local.y + last) / 2));
        }
        if (twins.front() == cube.texel(face, x, y)) average(twins);
      }
    }
  }
}

}  // namespace pbrbake
