#pragma once

#include "trace/path_tracer.h"

namespace pbrbake {

/// The light of one texel.
struct LitTexel {
  /// Irradiance over π. Until it is denoised, the last lane has the variance of its luminance.
  Float4 light{};
  /// The sum of its directions, each times its luminance. Until it is denoised, the last lane has
  /// the variance of the light in all three channels.
  Float4 pull{};

  LitTexel operator+(const LitTexel& other) const {
    return {light + other.light, pull + other.pull};
  }
  LitTexel operator-(const LitTexel& other) const {
    return {light - other.light, pull - other.pull};
  }
  LitTexel operator*(float scale) const { return {light * scale, pull * scale}; }
};

/// The light of a texel in two parts, which are denoised apart: what was aimed at and has sharp
/// shadows and little noise, and all the rest.
using LightParts = std::array<LitTexel, 2>;

/// Adds up the samples of a texel. The two halves of them differ by their noise.
class TexelSums {
 public:
  explicit TexelSums(int samples) : samples_(samples) {}

  void add(int sample, const Arrivals& arrivals, LightContent content, Float4 weight = splat(1)) {
    const std::size_t half = 2 * sample < samples_ ? 0 : 1;
    weights_.at(half) += weight;
    bounces_ += arrivals.bounces;
    const auto add_to = [&](std::size_t part, const Arrival& arrival) {
      LitTexel& sum = halves_.at(half).at(part);
      sum = sum + LitTexel{arrival.light * weight, arrival.direction * luminance(arrival.light)};
    };
    for (const Arrival& arrival : arrivals.direct_in(content))
      add_to(&arrival < &arrivals.direct[Arrivals::sharp] ? 0 : 1, arrival);
    for (const Arrival& arrival : arrivals.bounced) add_to(1, arrival);
  }

  /// What a sample costs, beside one that meets no surface.
  [[nodiscard]] double cost() const { return 1 + bounces_ / samples_; }
  /// The weighted means, with their variances.
  [[nodiscard]] LightParts means() const {
    LightParts parts;
    const Float4 least = splat(1e-20F);
    for (std::size_t i = 0; i < parts.size(); ++i) {
      const LitTexel sum = halves_[0].at(i) + halves_[1].at(i);
      LitTexel& mean = parts.at(i) = {sum.light / max4(weights_[0] + weights_[1], least),
                                      sum.pull / static_cast<float>(samples_)};
      const Float4 noise = halves_[1].at(i).light / max4(weights_[1], least) - mean.light;
      mean.light[3] = std::min(luminance(noise) * luminance(noise), 1e30F);
      mean.pull[3] = std::min(dot3(noise, noise), 1e30F);
    }
    return parts;
  }

 private:
  int samples_;
  double bounces_ = 0;
  std::array<LightParts, 2> halves_{};
  std::array<Float4, 2> weights_{};
};

}  // namespace pbrbake
