#pragma once

#include <array>
#include <string_view>

#include "core/vector.h"
#include "pbrbake/irradiance.h"

/// The real spherical harmonics of bands 0 to 4, as polynomials without their constant factors and
/// without the Condon–Shortley signs.
namespace pbrbake {

inline constexpr int max_harmonics = 25;

struct BasisTerm {
  std::string_view text;
  int band;
  /// π over the integral of the polynomial's square.
  double norm;
};

inline constexpr std::array<BasisTerm, max_harmonics> basis_terms = {{
    {"1", 0, 1. / 4},
    {"y", 1, 3. / 4},
    {"z", 1, 3. / 4},
    {"x", 1, 3. / 4},
    {"y*x", 2, 15. / 4},
    {"y*z", 2, 15. / 4},
    {"3*z*z-1", 2, 5. / 16},
    {"z*x", 2, 15. / 4},
    {"x*x-y*y", 2, 15. / 16},
    {"y*(3*x*x-y*y)", 3, 35. / 32},
    {"x*y*z", 3, 105. / 4},
    {"y*(5*z*z-1)", 3, 21. / 32},
    {"z*(5*z*z-3)", 3, 7. / 16},
    {"x*(5*z*z-1)", 3, 21. / 32},
    {"z*(x*x-y*y)", 3, 105. / 16},
    {"x*(x*x-3*y*y)", 3, 35. / 32},
    {"x*y*(x*x-y*y)", 4, 315. / 16},
    {"y*z*(3*x*x-y*y)", 4, 315. / 32},
    {"x*y*(7*z*z-1)", 4, 45. / 16},
    {"y*z*(7*z*z-3)", 4, 45. / 32},
    {"35*z*z*z*z-30*z*z+3", 4, 9. / 256},
    {"x*z*(7*z*z-3)", 4, 45. / 32},
    {"(x*x-y*y)*(7*z*z-1)", 4, 45. / 64},
    {"x*z*(x*x-3*y*y)", 4, 315. / 32},
    {"x*x*(x*x-3*y*y)-y*y*(3*x*x-y*y)", 4, 315. / 256},
}};

/// What the clamped cosine, over π, does to each band (Ramamoorthi and Hanrahan, 2001).
inline constexpr std::array<double, 5> cosine_factors = {1, 2.0 / 3, 0.25, 0, -1.0 / 24};

/// At a unit vector.
inline std::array<double, max_harmonics> basis_at(Vec3 direction) {
  const auto [x, y, z] = direction;
  const double zz = z * z;
  const double cos2 = x * x - y * y;
  const double sin3 = y * (3 * x * x - y * y);
  const double cos3 = x * (x * x - 3 * y * y);
  return {1,
          y,
          z,
          x,
          y * x,
          y * z,
          3 * zz - 1,
          z * x,
          cos2,
          sin3,
          x * y * z,
          y * (5 * zz - 1),
          z * (5 * zz - 3),
          x * (5 * zz - 1),
          z * cos2,
          cos3,
          x * y * cos2,
          z * sin3,
          x * y * (7 * zz - 1),
          y * z * (7 * zz - 3),
          (35 * zz - 30) * zz + 3,
          x * z * (7 * zz - 3),
          cos2 * (7 * zz - 1),
          z * cos3,
          x * cos3 - y * sin3};
}

/// Throws Error unless there are 9 or 25 finite coefficients.
void check_harmonics(const Harmonics& harmonics);

}  // namespace pbrbake
