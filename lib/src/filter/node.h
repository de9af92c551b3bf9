#pragma once

#include <array>
#include <cstdint>

#include "filter/moments.h"

namespace pbrbake {

/// The light of a region, reduced to what a second-order expansion about its centroid needs.
struct alignas(64) Node {
  // The first cache line is what choosing nodes reads.
  std::array<float, 3> centre;
  float radius;
  std::array<float, 3> energy;
  /// Per unit of energy in the worst channel: a bound on the third moment, over 3!...
  float skew;
  /// ...and how far the channel's own covariance is from the shared one, over 2!.
  float tint;
  /// The mean of |δ|², where δ = direction − centre.
  float spread;
  /// A fourth-order term: see sweep.cpp.
  float bulge;
  std::uint8_t face;
  /// Null until the node is split. Use LightTree::children.
  mutable std::uint8_t child_count;
  mutable const Node* children;

  alignas(16) Region region;
  /// The coefficients of xx, xy, xz, yy, yz and zz in ½·DᵀΣD, for covariance Σ.
  std::array<float, 6> half_covariance;
  /// ∫ L δ dω. The three channels' sum to zero, so green's is not stored.
  std::array<float, 3> red_dipole;
  std::array<float, 3> blue_dipole;
};

}  // namespace pbrbake
