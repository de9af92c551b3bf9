#pragma once

#include <cmath>
#include <utility>
#include <vector>

#include "core/vector.h"

#include "core/maths.h"

namespace pbrbake {

struct QuadratureNode {
  double at;
  double weight;
};

/// The Gauss–Legendre rule from 0 to 1, by Newton's method on the Legendre polynomial.
inline std::vector<QuadratureNode> gauss_legendre(int count) {
  std::vector<QuadratureNode> nodes(count);
  for (int i = 0; i < count; ++i) {
    double x = -maths::cos(pi * (i + 0.75) / (count + 0.5));
    double slope = 0;
    for (int round = 0; round < 6; ++round) {
      double value = x;
      double before = 1;
      for (int n = 2; n <= count; ++n) {
        before = std::exchange(value, ((2 * n - 1) * x * value - (n - 1) * before) / n);
      }
      slope = count * (x * value - before) / (x * x - 1);
      x -= value / slope;
    }
    nodes[i] = {(x + 1) / 2, 1 / ((1 - x * x) * slope * slope)};
  }
  return nodes;
}

}  // namespace pbrbake
