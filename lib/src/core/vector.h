#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "platform/float4.h"

namespace pbrbake {

inline constexpr double pi = std::numbers::pi;

struct Vec3 {
  double x = 0;
  double y = 0;
  double z = 0;

  bool operator==(const Vec3&) const = default;
};

inline Vec3 operator+(Vec3 a, Vec3 b) {
  return {a.x + b.x, a.y + b.y, a.z + b.z};
}
inline Vec3 operator-(Vec3 a, Vec3 b) {
  return {a.x - b.x, a.y - b.y, a.z - b.z};
}
inline Vec3 operator*(Vec3 a, double s) {
  return {a.x * s, a.y * s, a.z * s};
}
inline double dot(Vec3 a, Vec3 b) {
  return a.x * b.x + a.y * b.y + a.z * b.z;
}
inline Vec3 cross(Vec3 a, Vec3 b) {
  return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}
inline double length(Vec3 a) {
  return std::sqrt(dot(a, a));
}
inline Vec3 normalized(Vec3 a) {
  return a * (1 / length(a));
}
inline Float4 to_float4(Vec3 a) {
  return Float4{static_cast<float>(a.x), static_cast<float>(a.y), static_cast<float>(a.z), 0};
}

inline Vec3 each_of(Vec3 a, Vec3 b, auto combine) {
  return {combine(a.x, b.x), combine(a.y, b.y), combine(a.z, b.z)};
}
inline Vec3 least_of(Vec3 a, Vec3 b) {
  return each_of(a, b, [](double p, double q) { return std::min(p, q); });
}
inline Vec3 most_of(Vec3 a, Vec3 b) {
  return each_of(a, b, [](double p, double q) { return std::max(p, q); });
}
inline Vec3 absolute(Vec3 a) {
  return most_of(a, a * -1);
}
inline Vec3 over(Vec3 a, Vec3 b) {
  return each_of(a, b, [](double p, double q) { return p / q; });
}
inline double least_of(Vec3 a) {
  return std::min({a.x, a.y, a.z});
}
inline double most_of(Vec3 a) {
  return std::max({a.x, a.y, a.z});
}

template <typename Number>
Vec3 to_vec3(const std::array<Number, 3>& a) {
  return {a[0], a[1], a[2]};
}
inline std::array<double, 3> to_array(Vec3 a) {
  return {a.x, a.y, a.z};
}

/// A linear map, given by where it takes the three axes.
struct Mat3 {
  Vec3 x{1, 0, 0};
  Vec3 y{0, 1, 0};
  Vec3 z{0, 0, 1};

  bool operator==(const Mat3&) const = default;
};

inline Vec3 operator*(const Mat3& m, Vec3 v) {
  return m.x * v.x + m.y * v.y + m.z * v.z;
}
inline Mat3 operator*(const Mat3& a, const Mat3& b) {
  return {a * b.x, a * b.y, a * b.z};
}
inline Mat3 transposed(const Mat3& m) {
  return {{m.x.x, m.y.x, m.z.x}, {m.x.y, m.y.y, m.z.y}, {m.x.z, m.y.z, m.z.z}};
}

}  // namespace pbrbake
