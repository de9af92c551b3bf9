#pragma once

#include <array>
#include <span>
#include <vector>

#include "core/vector.h"
#include "pbrbake/environment.h"
#include "pbrbake/recipe.h"

namespace pbrbake {

inline constexpr int face_count = 6;

/// Takes (u, v, 1) on each face to its direction. u grows to the right and v downwards, from −1
/// to 1.
inline constexpr std::array<Mat3, face_count> face_frames = {{
    {{0, 0, -1}, {0, -1, 0}, {1, 0, 0}},
    {{0, 0, 1}, {0, -1, 0}, {-1, 0, 0}},
    {{1, 0, 0}, {0, 0, 1}, {0, 1, 0}},
    {{1, 0, 0}, {0, 0, -1}, {0, -1, 0}},
    {{1, 0, 0}, {0, -1, 0}, {0, 0, 1}},
    {{-1, 0, 0}, {0, -1, 0}, {0, 0, -1}},
}};

inline Vec3 face_direction(int face, double u, double v) {
  return normalized(face_frames[face] * Vec3{u, v, 1});
}

/// Solid angle per unit of u·v.
inline double face_density(double u, double v) {
  const double squared = 1 + u * u + v * v;
  return 1 / (squared * std::sqrt(squared));
}

/// The face that `direction` points at.
[[nodiscard]] int face_of(Vec3 direction);

struct CubeTexel {
  int face = 0;
  int x = 0;
  int y = 0;
};

/// The texel on the next face that shares an edge with this one. The step is by one along x or y,
/// and leaves the face.
[[nodiscard]] CubeTexel across_edge(const CubeTexel& texel, int dx, int dy, int size);

/// u (or v) of each texel's centre, as the edge fix-up moves it. Bent does not keep rows and
/// columns straight, so for it these are only within a fifth of a texel.
[[nodiscard]] std::vector<double> texel_centres(int size, Edge edge);

/// The `size` + 1 values of u between texels: half way between centres, and the face's edges.
[[nodiscard]] std::vector<double> texel_borders(int size, Edge edge);

/// (u, v, 1) of a texel, given the `texel_centres` of the same fix-up.
[[nodiscard]] Vec3 texel_place(int x, int y, std::span<const double> centres, Edge edge);

}  // namespace pbrbake
