#pragma once

#include "trace/sequence.h"

namespace pbrbake {

/// A place where light is measured. Its weights for all directions add up to 1: they are those of a
/// matte surface, or even if both normals are 0.
struct Receiver {
  Float4 position{};
  /// The shading normal, and the triangle's own.
  Float4 normal{};
  Float4 flat_normal{};
  /// From there up to the round surface that the shading normals stand for.
  Float4 bulge{};

  [[nodiscard]] float weight(Float4 direction) const {
    constexpr auto per_pi = static_cast<float>(1 / pi);
    return dot3(normal, normal) == 0 ? per_pi / 4
                                     : std::max(dot3(direction, normal), 0.0F) * per_pi;
  }
  /// The density of `random_direction`: the weight, but never 0.
  [[nodiscard]] float density(Float4 direction) const {
    return std::max(weight(direction), 1e-12F);
  }
  [[nodiscard]] Float4 random_direction(RandomPair random) const {
    return dot3(normal, normal) == 0 ? sphere_direction(random) : cosine_direction(normal, random);
  }
};

/// One side of a triangle, with the shading normals of its corners.
struct ShadedTriangle {
  std::array<Float4, 3> corners;
  std::array<Float4, 3> normals;
  Float4 flat_normal;
  /// How far a ray must start from it to be clear of it.
  float clearance;

  [[nodiscard]] ShadedTriangle other_side() const {
    return {corners, {-normals[0], -normals[1], -normals[2]}, -flat_normal, clearance};
  }

  /// u and v are the weights of its second and third corners. The bulge is that of Hanika, "Hacking
  /// the Shadow Terminator" (2021).
  [[nodiscard]] Receiver at(float u, float v) const {
    const Float4 step = (corners[1] - corners[0]) * u + (corners[2] - corners[0]) * v;
    Float4 normal{};
    Float4 bulge{};
    for (int i = 0; i < 3; ++i) {
      const Float4 share = normals.at(i) * std::array{1 - u - v, u, v}.at(i);
      normal += share;
      bulge -= share * std::min(dot3(step - (corners.at(i) - corners[0]), normals.at(i)), 0.0F);
    }
    return {corners[0] + step + flat_normal * clearance, normalized(normal), flat_normal, bulge};
  }
};

}  // namespace pbrbake
