#include "filter/kernel.h"

#include "core/maths.h"
#include "core/vector.h"

namespace pbrbake {
namespace {

struct LobeRow {
  const KernelFamily* family;
  bool has_roughness;
  /// From a level's roughness or power.
  double (*sharpness)(double gloss);
};

double ggx_sharpness(double roughness) {
  const double alpha = roughness * roughness;
  return (1 - alpha * alpha) / (2 * alpha * alpha);
}

/// In the order of Lobe.
constexpr std::array<LobeRow, Names<Lobe>::all.size()> lobes = {{
    {&cosine_family, false, [](double power) { return power / 4 + 1; }},
    {&cosine_family, false, [](double power) { return power / 4; }},
    {&cosine_family, false, [](double power) { return power + 1; }},
    {&cosine_family, false, [](double power) { return power; }},
    {&ggx_family, true, ggx_sharpness},
    {&charlie_family, true, [](double roughness) { return 0.5 / (roughness * roughness); }},
}};

double cosine_derivative(double s, int order, double c) {
  double factor = 1;
  for (int i = 0; i < order; ++i) factor *= s - i;
  return factor * maths::pow(c, s - order);
}

/// With h = (1 + s(1 − c))⁻², h⁽ⁿ⁾ = (n + 1)!·sⁿ·(1 + s(1 − c))⁻ⁿ⁻², and (ch)⁽ⁿ⁾ = ch⁽ⁿ⁾ + nh⁽ⁿ⁻¹⁾.
double ggx_derivative(double s, int order, double c) {
  const double inverse = 1 / (1 + s * (1 - c));
  double previous = 0;
  double h = inverse * inverse;
  for (int n = 1; n <= order; ++n) {
    previous = h;
    h *= (n + 1) * s * inverse;
  }
  return c * h + order * previous;
}

/// With w = 1 − c, K = wˢ − wˢ⁺¹.
double charlie_derivative(double s, int order, double c) {
  const double w = std::max(1 - c, 1e-16);
  if (order == 0) return c * maths::pow(w, s);
  return (cosine_derivative(s, order, w) - cosine_derivative(s + 1, order, w)) *
         (order % 2 == 0 ? 1 : -1);
}

}  // namespace

constexpr KernelFamily cosine_family = {.derivative = cosine_derivative,
                                        .integral = [](double s) { return 2 * pi / (s + 1); },
                                        .width = [](double s) { return 1 / std::sqrt(1 + s); },
                                        .steepness =
                                            [](double s, double, double far) {
                                              return std::max(2 / cosine_family.width(s),
                                                              s * maths::tan(std::min(far, 1.3)));
                                            },
                                        .horizon_power = [](double s) { return s; },
                                        .has_pole = true,
                                        .tolerance = 0.013F,
                                        .tile_tolerance = 0.003F,
                                        .drop_tolerance = 1e-4F};

constexpr KernelFamily ggx_family = {
    .derivative = ggx_derivative,
    .integral =
        [](double s) {
          return 2 * pi * (s < 1e-5 ? 0.5 - s / 3 : (s - maths::log1p(s)) / (s * s));
        },
    .width = [](double s) { return 1 / std::sqrt(1 + 2 * s); },
    .steepness = [](double s, double near,
                    double) { return 6 / maths::hypot(2 * ggx_family.width(s), near); },
    .horizon_power = [](double) { return 1.0; },
    .has_pole = false,
    .tolerance = 0.018F,
    .tile_tolerance = 0.006F,
    .drop_tolerance = 0};  // Its tail is too long to cut.

constexpr KernelFamily charlie_family = {
    .derivative = charlie_derivative,
    .integral = [](double s) { return 2 * pi / ((s + 1) * (s + 2)); },
    .width = [](double s) { return 1 / (1 + s); },
    // K goes as the angle to the power 2s. Near the cusp, that power matters only while it is low.
    .steepness = [](double s, double near,
                    double) { return 2 * (1 + s) / std::max(near, s < 2 ? 0.002 : 0.5); },
    .horizon_power = [](double) { return 1.0; },
    .has_pole = false,
    .has_cusp = true,
    .tolerance = 0.013F,
    .tile_tolerance = 0.004F,
    .drop_tolerance = 0};

bool has_roughness(Lobe lobe) {
  return lobes.at(static_cast<std::size_t>(lobe)).has_roughness;
}

std::optional<Kernel> kernel_for(Lobe lobe, const LevelGloss& gloss) {
  const LobeRow& row = lobes.at(static_cast<std::size_t>(lobe));
  const std::optional<double> given = row.has_roughness ? gloss.roughness : gloss.power;
  return given ? std::optional(Kernel{row.family, row.sharpness(*given)}) : std::nullopt;
}

}  // namespace pbrbake
