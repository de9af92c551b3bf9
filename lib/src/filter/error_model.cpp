// For light at l and output direction R, the kernel is f(l) = K(c) with c = 1 − |R − l|²/2. Along a
// unit vector on which R − l has the component p,
//
//     f′ = K′p,   f″ = K″p² − K′,   f‴ = K‴p³ − 3K″p,   f⁗ = K⁗p⁴ − 6K‴p² + 3K″.
//
// The tables hold the largest of each over a few p from 0 to |R − l|.

#include "filter/error_model.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

namespace pbrbake {
namespace {

// A low power's derivatives grow without bound towards the horizon. That is accounted for apart.
constexpr double least_cosine_at_horizon = 0.25;
// Nodes and tiles lie within the unit sphere, give or take rounding.
constexpr float longest_chord = 2.01F;
// Bins must be fine near a cusp.
constexpr float cusp_bin_scale = 4096;

ErrorModel::Bounds larger_bounds(const ErrorModel::Bounds& a, const ErrorModel::Bounds& b) {
  return {std::max(a.value, b.value), std::max(a.second, b.second), std::max(a.third, b.third),
          std::max(a.fourth, b.fourth)};
}

}  // namespace

ErrorModel::ErrorModel(const Kernel& of_kernel)
    : kernel(of_kernel),
      per_width(static_cast<float>(1 / kernel.width())),
      bin_scale(kernel.family->has_cusp ? cusp_bin_scale : per_width),
      least_radii(kernel.family->has_cusp ? 0.5F : 0),
      horizon_power(static_cast<float>(kernel.family->horizon_power(kernel.sharpness))) {
  if (kernel.has_horizon()) horizon_kind = kernel.family->has_pole ? Horizon::pole : Horizon::kink;
  const double scale = 1 / kernel.integral();
  const int last = std::bit_cast<int>(1 + longest_chord * bin_scale);
  bounds.resize(((last - one_bits) >> bin_shift) + 1);
  const auto include = [&](double distance, Bounds& most) {
    const double cosine = 1 - distance * distance / 2;
    const double c =
        horizon_kind == Horizon::pole ? std::max(cosine, least_cosine_at_horizon) : cosine;
    std::array<double, 5> k{};
    for (int order = 1; order < 5; ++order) k[order] = kernel.derivative(order, c);
    // Flushing to zero keeps slow subnormal numbers out of the products.
    const auto entry = [&](double value) {
      return value * scale < 1e-12 ? 0.0F : static_cast<float>(value * scale);
    };
    for (const double p : {0.0, distance / 2, distance}) {
      const double second = std::abs(k[2] * p * p - k[1]);
      const double third = std::abs((k[3] * p * p - 3 * k[2]) * p);
      const double fourth = std::abs((k[4] * p * p - 6 * k[3]) * p * p + 3 * k[2]);
      most = larger_bounds(most, {entry(kernel(cosine)), entry(second), entry(third),
                                  entry(fourth + 6 * third + 10 * (second + std::abs(k[1]) * p))});
    }
  };
  const auto start_of = [&](std::size_t bin) {
    return static_cast<double>(
        (std::bit_cast<float>(one_bits + (static_cast<int>(bin) << bin_shift)) - 1) / bin_scale);
  };
  for (std::size_t bin = 0; bin < bounds.size() && start_of(bin) * start_of(bin) < 2; ++bin) {
    include(start_of(bin), bounds[bin]);
    // A ring at the horizon may be narrower than a bin.
    if (kernel.family->has_cusp && start_of(bin + 1) * start_of(bin + 1) >= 2)
      include(std::sqrt(2 - kernel.width() / 4), bounds[bin]);
  }
  if (kernel.family->has_cusp) {
    nearer_bounds.assign(bounds.begin() + 1, bounds.end());
    nearer_bounds.emplace_back();
    nearer_bounds[0] = larger_bounds(bounds[0], bounds[1]);
    std::partial_sum(nearer_bounds.begin(), nearer_bounds.end(), nearer_bounds.begin(),
                     larger_bounds);
  }
  std::partial_sum(bounds.rbegin(), bounds.rend(), bounds.rbegin(), larger_bounds);
  for (int bits = one_bits; bits >= std::bit_cast<int>(least_height) && kernel.has_horizon();
       bits -= 1 << horizon_shift) {
    const auto height = std::bit_cast<float>(bits);
    horizon.push_back(static_cast<float>(scale * kernel(height)));
  }
  // A lobe may fall again above its peak.
  for (std::size_t i = horizon.size(); i-- > 1;)
    horizon[i - 1] = std::max(horizon[i - 1], horizon[i]);
  if (!horizon.empty()) horizon.resize(horizon.size() + 3);
}

}  // namespace pbrbake
