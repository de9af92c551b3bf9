#pragma once

#include <array>
#include <cmath>
#include <optional>
#include <utility>

namespace pbrbake {

/// Least squares for N unknowns, one equation at a time.
template <std::size_t N>
class LeastSquares {
 public:
  void add(const std::array<double, N>& factors, double wanted, double weight = 1) {
    for (std::size_t i = 0; i < N; ++i) {
      for (std::size_t j = 0; j < N; ++j) rows_[i][j] += weight * factors[i] * factors[j];
      rows_[i][N] += weight * factors[i] * wanted;
    }
  }

  /// Unset if the equations do not settle all unknowns. The normal equations are positive definite,
  /// so elimination needs no pivoting.
  [[nodiscard]] std::optional<std::array<double, N>> solve() const {
    auto rows = rows_;
    for (std::size_t i = 0; i < N; ++i) {
      if (!(rows[i][i] > 1e-11 * rows_[i][i])) return std::nullopt;
      for (std::size_t other = 0; other < N; ++other) {
        const double factor = other == i ? 0 : rows[other][i] / rows[i][i];
        for (std::size_t j = i; j <= N; ++j) rows[other][j] -= factor * rows[i][j];
      }
    }
    std::array<double, N> unknowns{};
    for (std::size_t i = 0; i < N; ++i) unknowns[i] = rows[i][N] / rows[i][i];
    return unknowns;
  }

 private:
  std::array<std::array<double, N + 1>, N> rows_{};
};

}  // namespace pbrbake
