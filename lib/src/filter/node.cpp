#include "filter/node.h"

namespace pbrbake {
namespace {

// These weights were set together with the tolerances in selection.cpp.
//
// How much of its upper bound the third moment reaches: in even light, where only a region's shape
// is lopsided, and for each unit of the light's relative standard deviation.
constexpr float even_skew = 0.08F;
constexpr float skew_per_contrast = 0.8F;
// Near a panorama's pole regions taper into wedges. Those are lopsided in any light, and seen from
// the pole a whole ring of them errs the same way.
constexpr float ring_per_taper = 12;
// The sweep's fourth-order terms are those of an evenly lit square. They are wrong for lopsided
// light, and what follows them matters for any node that is large beside the lobe.
constexpr float kurtosis_per_skew = 0.6F;
constexpr float even_kurtosis = 0.02F;
// Taylor's ½, times 8: in stripes and lattices of colour, neighbours all have the same error.
constexpr float tint_weight = 4;

}  // namespace

void describe(Node& node, const Moments& light, const Grid& grid) {
  const float total = sum3(light.energy);
  // Light below this is nothing: a source's total is over 1000 in these units.
  const float inverse_total = total > 1e-30F ? 1 / total : 0;
  Float4 mismatch{};
  float norm_squared = 0;
  for (int i = 0; i < 6; ++i) {
    const bool diagonal = i == 0 || i == 3 || i == 5;
    const float covariance = sum3(light.second[i]) * inverse_total;
    node.half_covariance[i] = diagonal ? covariance / 2 : covariance;
    norm_squared += (diagonal ? 1.0F : 2.0F) * covariance * covariance;
    mismatch += abs4(light.second[i] - light.energy * covariance);
  }
  const Float4 inverse_energy = 1 / (light.energy + 1e-30F);
  const Float4 squares = light.second[0] + light.second[3] + light.second[5];
  store3(light.centre, node.centre.data());
  store3(light.energy, node.energy.data());
  node.radius = light.radius;
  node.spread = sum3(squares) * inverse_total;
  node.bulge = 0.1375F * node.spread * node.spread - 0.175F * norm_squared;
  // The third moment is at most `squares` times the radius, but in even light it cancels.
  const Float4 contrast = sqrt4(light.unevenness * light.solid_angle) * inverse_energy;
  const float radius_squared = light.radius * light.radius;
  const float from_axis_squared =
      light.centre[0] * light.centre[0] + light.centre[2] * light.centre[2];
  const float taper =
      grid.is_cube() || total == 0 ? 0 : radius_squared / (radius_squared + from_axis_squared);
  const Float4 lopsided = min4(even_skew + skew_per_contrast * contrast + taper, splat(1)) *
                          (1 + ring_per_taper * taper);
  node.skew = max3(squares * inverse_energy * lopsided) * (light.radius * (1.0F / 6));
  node.kurtosis =
      light.radius * (kurtosis_per_skew * node.skew + even_kurtosis * node.spread * light.radius);
  node.tint = tint_weight * max3(mismatch * inverse_energy);
  // Rounding leaves the centre a little off the centroid. Sharing that out keeps the dipoles' sum
  // at zero, or a red sun would leak into green.
  for (int i = 0; i < 3; ++i) {
    const Float4 dipole = light.first[i] - light.energy * (sum3(light.first[i]) * inverse_total);
    node.red_dipole[i] = dipole[0];
    node.blue_dipole[i] = dipole[2];
  }
}

}  // namespace pbrbake
