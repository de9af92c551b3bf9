#include "filter/kernel.h"

#include <cmath>

#include "core/vector.h"

namespace pbrbake {

double Kernel::derivative(int order, double c) const {
  if (!ggx_) {
    double factor = 1;
    for (int i = 0; i < order; ++i) factor *= sharpness_ - i;
    return factor * std::pow(c, sharpness_ - order);
  }
  // With h = (1 + s(1 − c))⁻², h⁽ⁿ⁾ = (n + 1)!·sⁿ·(1 + s(1 − c))⁻ⁿ⁻², and (ch)⁽ⁿ⁾ = ch⁽ⁿ⁾ +
  // nh⁽ⁿ⁻¹⁾.
  const double inverse = 1 / (1 + sharpness_ * (1 - c));
  double previous = 0;
  double h = inverse * inverse;
  for (int n = 1; n <= order; ++n) {
    previous = h;
    h *= (n + 1) * sharpness_ * inverse;
  }
  return c * h + order * previous;
}

double Kernel::integral() const {
  const double s = sharpness_;
  if (!ggx_) return 2 * pi / (s + 1);
  return 2 * pi * (s < 1e-5 ? 0.5 - s / 3 : (s - std::log1p(s)) / (s * s));
}

double Kernel::width() const {
  return 1 / std::sqrt(1 + (ggx_ ? 2 : 1) * sharpness_);
}

std::optional<Kernel> kernel_for(Lobe lobe, const LevelGloss& gloss) {
  if (gloss.roughness) return Kernel::ggx(*gloss.roughness * *gloss.roughness);
  if (!gloss.power) return std::nullopt;
  const bool blinn = lobe == Lobe::blinn || lobe == Lobe::blinn_brdf;
  const bool times_cosine = lobe == Lobe::blinn_brdf || lobe == Lobe::phong_brdf;
  return Kernel::cosine(*gloss.power / (blinn ? 4 : 1) + (times_cosine ? 1 : 0));
}

}  // namespace pbrbake
