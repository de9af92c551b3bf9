#include <algorithm>
#include <cmath>

#include "material/gltf.h"

namespace pbrbake {
namespace {

/// A triangle that spans more repeats of a texture than this is taken to show all of it.
constexpr double most_repeats = 16;
constexpr double most_uv = 1e6;

int wrapped(long long index, int size, Wrap wrap) {
  if (wrap == Wrap::clamp) return static_cast<int>(std::clamp<long long>(index, 0, size - 1));
  const long long period = wrap == Wrap::mirror ? 2LL * size : size;
  const long long inside = (index % period + period) % period;
  return static_cast<int>(inside < size ? inside : period - 1 - inside);
}

void draw(const UvTriangle& triangle, const Plane& plane) {
  const auto [width, height] = plane.size();
  std::array<double, 3> x{};
  std::array<double, 3> y{};
  for (int i = 0; i < 3; ++i) {
    x[i] = 1.0 * triangle.corners[i][0] * width - 0.5;
    y[i] = 1.0 * triangle.corners[i][1] * height - 0.5;
  }
  const auto mark = [&](long long left, long long right, long long row) {
    std::uint8_t* bytes = plane.row(wrapped(row, plane.size().height, triangle.wrap[1]));
    if (left >= 0 && right < plane.size().width) {
      std::fill(bytes + left, bytes + std::max(left, right + 1), 1);
      return;
    }
    for (long long at = left; at <= right; ++at)
      bytes[wrapped(at, plane.size().width, triangle.wrap[0])] = 1;
  };
  const long long middle = std::llround((x[0] + x[1] + x[2]) / 3);
  mark(middle, middle, std::llround((y[0] + y[1] + y[2]) / 3));
  for (auto row = std::llround(std::ceil(std::ranges::min(y)));
       static_cast<double>(row) <= std::ranges::max(y); ++row) {
    double left = std::ranges::max(x);
    double right = std::ranges::min(x);
    for (int i = 0, j = 2; i < 3; j = i++) {
      const double along = (static_cast<double>(row) - y[i]) / (y[j] - y[i]);
      if (!(along >= 0 && along <= 1)) continue;
      left = std::min(left, std::lerp(x[i], x[j], along));
      right = std::max(right, std::lerp(x[i], x[j], along));
    }
    mark(std::llround(std::ceil(left)), std::llround(std::floor(right)), row);
  }
}

bool is_modest(const UvTriangle& triangle) {
  for (int i = 0, j = 2; i < 3; j = i++) {
    for (int axis = 0; axis < 2; ++axis) {
      const double place = triangle.corners[i][axis];
      if (!(std::abs(place) < most_uv &&
            std::abs(place - triangle.corners[j][axis]) < most_repeats))
        return false;
    }
  }
  return true;
}

}  // namespace

Plane uv_coverage(const std::vector<UvTriangle>& triangles, Size size) {
  if (!std::ranges::all_of(triangles, is_modest)) return Plane(size, 1);
  const Plane plane(size);
  for (std::size_t i = 0; i < triangles.size(); ++i) {
    draw(triangles[i], plane);
    // A tiling texture is soon covered, and each further triangle could cost a whole picture.
    if ((i & (i + 1)) == 0 && std::ranges::find(plane.all(), 0) == plane.all().end()) break;
  }
  return plane;
}

}  // namespace pbrbake
