#include "filter/harmonics_window.h"

#include <algorithm>
#include <numeric>

#include "core/maths.h"
#include "core/report.h"
#include "sphere/cube.h"
#include "sphere/harmonic_basis.h"

namespace pbrbake {
namespace {

/// A window of this width keeps a point light positive everywhere, and so any light.
constexpr double always_safe = 3;
/// A share of the mean. It covers what the search for the darkest normal misses, and a shader's
/// rounding.
constexpr double safety_margin = 1e-4;
constexpr int grid_size = 12;

using Bands = std::array<double, 5>;

Bands window_factors(double inverse_width) {
  Bands factors{1};
  for (int band = 1; band < std::ssize(factors); ++band) {
    const double x = pi * band * inverse_width;
    const double sinc = x == 0 ? 1 : maths::sin(x) / x;
    factors[band] = x < pi ? sinc * sinc * sinc * sinc : 0;
  }
  return factors;
}

/// Finds the darkest normal of one channel.
class Channel {
 public:
  Channel(const Harmonics& harmonics, int channel) {
    for (const auto& rgb : harmonics.coefficients) coefficients_.push_back(rgb[channel]);
    const std::vector<double> centres = texel_centres(grid_size, Edge::none);
    for (int face = 0; face < face_count; ++face) {
      for (const double v : centres) {
        for (const double u : centres) {
          const Vec3 normal = face_direction(face, u, v);
          samples_.push_back({normal, bands_at(normal)});
        }
      }
    }
  }

  /// Whether the light stays above the margin. A normal that shows otherwise joins the samples.
  bool is_safe(const Bands& factors) {
    const double least = safety_margin * coefficients_[0];
    // Between samples the light dips by far less than this.
    const double suspect = 0.1 * coefficients_[0];
    std::vector<std::pair<double, std::size_t>> order;
    for (std::size_t i = 0; i < samples_.size(); ++i) {
      const double value = light(samples_[i].bands, factors);
      if (value < least) return false;
      if (value < suspect) order.emplace_back(value, i);
    }
    std::ranges::sort(order);
    std::vector<Vec3> tried;
    for (const auto& [value, index] : order) {
      const Vec3 start = samples_[index].normal;
      if (std::ranges::any_of(tried, [&](Vec3 other) { return dot(other, start) > 0.95; }))
        continue;
      tried.push_back(start);
      if (const Vec3 darkest = descend(start, factors); light(bands_at(darkest), factors) < least) {
        samples_.push_back({darkest, bands_at(darkest)});
        return false;
      }
    }
    return true;
  }

 private:
  struct Sample {
    Vec3 normal;
    Bands bands;
  };

  static double light(const Bands& bands, const Bands& factors) {
    return std::inner_product(bands.begin(), bands.end(), factors.begin(), 0.0);
  }

  [[nodiscard]] Bands bands_at(Vec3 normal) const {
    const auto basis = basis_at(normal);
    Bands bands{};
    for (std::size_t i = 0; i < coefficients_.size(); ++i)
      bands[basis_terms[i].band] += basis[i] * coefficients_[i];
    return bands;
  }

  /// Steps along the axes while that gets darker, and then halves the step.
  [[nodiscard]] Vec3 descend(Vec3 normal, const Bands& factors) const {
    double value = light(bands_at(normal), factors);
    double step = 1.0 / grid_size;
    for (int round = 0; round < 40 && step > 1e-3; ++round) {
      const double before = value;
      for (const Mat3& frame : face_frames) {
        const Vec3 next = normalized(normal + frame.z * step);
        const double there = light(bands_at(next), factors);
        if (there < value) normal = next;
        value = std::min(value, there);
      }
      if (value == before) step /= 2;
    }
    return normal;
  }

  std::vector<double> coefficients_;
  std::vector<Sample> samples_;
};

}  // namespace

Harmonics windowed(Harmonics harmonics, double width) {
  const Bands factors = window_factors(1 / width);
  for (std::size_t i = 0; i < harmonics.coefficients.size(); ++i) {
    for (double& value : harmonics.coefficients[i]) value *= factors[basis_terms[i].band];
  }
  harmonics.window = width;
  return harmonics;
}

std::optional<double> widest_safe_window(const Harmonics& harmonics, std::optional<double> limit) {
  std::array channels = {Channel(harmonics, 0), Channel(harmonics, 1), Channel(harmonics, 2)};
  const auto is_safe = [&](double inverse_width) {
    return std::ranges::all_of(
        channels, [&](Channel& channel) { return channel.is_safe(window_factors(inverse_width)); });
  };
  double unsafe = limit ? 1 / *limit : 0;
  double safe = 1 / always_safe;
  if (unsafe >= safe || is_safe(unsafe)) return limit;
  for (int round = 0; round < 12; ++round) {
    const double middle = (safe + unsafe) / 2;
    (is_safe(middle) ? safe : unsafe) = middle;
  }
  return std::floor(100 / safe) / 100;
}

void check_window(std::optional<double> width) {
  if (width && !(*width >= 1 && std::isfinite(*width)))
    fail(Fault::bad_option, "<window> is {}, but must be 1 or more", *width);
}

Harmonics with_window(const Harmonics& harmonics, const HarmonicsOptions& options) {
  const std::optional<double> window =
      options.never_negative ? widest_safe_window(harmonics, options.window) : options.window;
  return window ? windowed(harmonics, *window) : harmonics;
}

}  // namespace pbrbake
