#pragma once

#include <array>
#include <cstdint>

#include "filter/moments.h"

namespace pbrbake {

/// The light of a region, reduced to what a second-order expansion about its centroid needs.
struct alignas(64) Node {
  // The first cache line is what choosing nodes reads, four floats at a time.
  std::array<float, 3> centre;
  float radius;
  std::array<float, 3> energy;
  /// What the expansion misses, per unit of energy in the worst channel, to be multiplied by the
  /// kernel's third derivative...
  float skew;
  /// ...by its second: how far the channel's own covariance is from the shared one...
  float tint;
  /// ...and by its fourth.
  float kurtosis;
  /// The mean of |δ|², where δ = direction − centre.
  float spread;
  /// A fourth-order term: see sweep.cpp.
  float bulge;
  std::uint8_t face;
  mutable std::uint8_t child_count;
  /// It belongs to one task of one worker.
  bool passing;
  /// The number of the StreamedLeaves leaf that it lies in, if the tree has those.
  std::uint32_t leaf;
  /// Null until the node is split. Use LightTree::children.
  mutable const Node* children;

  alignas(16) Region region;
  /// The coefficients of xx, xy, xz, yy, yz and zz in ½·DᵀΣD, for covariance Σ.
  std::array<float, 6> half_covariance;
  /// ∫ L δ dω. The three channels' sum to zero, so green's is not stored.
  std::array<float, 3> red_dipole;
  std::array<float, 3> blue_dipole;
};

/// Sets all that follows from a node's light.
void describe(Node& node, const Moments& light, const Grid& grid);

}  // namespace pbrbake
