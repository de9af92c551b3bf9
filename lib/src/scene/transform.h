#pragma once

#include "core/vector.h"

namespace pbrbake {

struct Transform {
  Mat3 linear{};
  Vec3 shift{};

  [[nodiscard]] Vec3 operator*(Vec3 point) const { return linear * point + shift; }
  [[nodiscard]] Transform operator*(const Transform& inner) const {
    return {linear * inner.linear, *this * inner.shift};
  }
  [[nodiscard]] double determinant() const { return dot(cross(linear.x, linear.y), linear.z); }
  [[nodiscard]] bool mirrors() const { return determinant() < 0; }
  [[nodiscard]] Mat3 cofactors() const {
    return {cross(linear.y, linear.z), cross(linear.z, linear.x), cross(linear.x, linear.y)};
  }
  /// Up to its length.
  [[nodiscard]] Vec3 of_normal(Vec3 normal) const {
    return cofactors() * normal * (mirrors() ? -1 : 1);
  }
  /// It is not finite if the determinant is 0.
  [[nodiscard]] Transform inverse() const {
    const auto [x, y, z] = transposed(cofactors());
    const double scale = 1 / determinant();
    const Mat3 back{x * scale, y * scale, z * scale};
    return {back, back * shift * -1};
  }
  /// The root of the mean square of what it does to lengths.
  [[nodiscard]] double scale() const {
    return std::sqrt((dot(linear.x, linear.x) + dot(linear.y, linear.y) + dot(linear.z, linear.z)) /
                     3);
  }
  void add(const Transform& other, double weight) {
    linear = {linear.x + other.linear.x * weight, linear.y + other.linear.y * weight,
              linear.z + other.linear.z * weight};
    shift = shift + other.shift * weight;
  }
};

}  // namespace pbrbake
