#include "core/primaries.h"
#include <algorithm>

namespace pbrbake {

namespace {

constexpr Primaries rec709 = {0.64F, 0.33F, 0.3F, 0.6F, 0.15F, 0.06F, 0.3127F, 0.329F};
constexpr Mat3 bradford = {
    {0.8951, -0.7502, 0.0389}, {0.2664, 1.7135, -0.0685}, {-0.1614, 0.0367, 1.0296}};

Mat3 inverse(const Mat3& m) {
  const double scale = 1 / dot(m.x, cross(m.y, m.z));
  return transposed({cross(m.y, m.z) * scale, cross(m.z, m.x) * scale, cross(m.x, m.y) * scale});
}

Mat3 diagonal(Vec3 v) {
  return {{v.x, 0, 0}, {0, v.y, 0}, {0, 0, v.z}};
}

Vec3 white_of(const Primaries& p) {
  return Vec3{p[6], p[7], 1 - p[6] - p[7]} * (1.0 / p[7]);
}

Mat3 xyz_from(const Primaries& p) {
  const Mat3 unscaled = {
      {p[0], p[1], 1 - p[0] - p[1]}, {p[2], p[3], 1 - p[2] - p[3]}, {p[4], p[5], 1 - p[4] - p[5]}};
  return unscaled * diagonal(inverse(unscaled) * white_of(p));
}

}  // namespace

std::optional<Mat3> rec709_from(const Primaries& primaries) {
  if (std::equal(rec709.begin(), rec709.begin() + 6, primaries.begin(),
                 [](float a, float b) { return std::abs(a - b) < 0.011F; }))
    return std::nullopt;
  const bool xyz = primaries[0] == 1 && primaries[3] == 1;
  const Mat3 adapt = xyz ? Mat3{}
                         : inverse(bradford) * diagonal(bradford * white_of(rec709)) *
                               inverse(diagonal(bradford * white_of(primaries))) * bradford;
  const Mat3 m = inverse(xyz_from(rec709)) * adapt * xyz_from(primaries);
  return length(m.x) + length(m.y) + length(m.z) < 1e3 ? std::optional(m) : std::nullopt;
}

}  // namespace pbrbake
