#include "sphere/harmonic_basis.h"

#include "core/report.h"

namespace pbrbake {

void check_harmonics(const Harmonics& harmonics) {
  const std::size_t count = harmonics.coefficients.size();
  if (count != 9 && count != max_harmonics)
    fail(Fault::unsuitable_input, "there are {} harmonics, but must be 9 or 25", count);
  for (const auto& [red, green, blue] : harmonics.coefficients) {
    if (!std::isfinite(red + green + blue))
      fail(Fault::unsuitable_input, "the harmonics are not all finite");
  }
}

std::array<double, 3> evaluate(const Harmonics& harmonics, const std::array<double, 3>& normal) {
  check_harmonics(harmonics);
  const auto basis = basis_at(normalized({normal[0], normal[1], normal[2]}));
  std::array<double, 3> light{};
  for (std::size_t i = 0; i < harmonics.coefficients.size(); ++i) {
    for (int c = 0; c < 3; ++c) light[c] += basis[i] * harmonics.coefficients[i][c];
  }
  return light;
}

}  // namespace pbrbake
