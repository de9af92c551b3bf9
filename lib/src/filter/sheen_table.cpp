// Integrals of the Charlie lobe (Estevez and Kulla, "Production Friendly Microfacet Sheen BRDF",
// 2017), by quadrature over the light's direction. With D(a) = (2 + 1/a)·sin(θh)^(1/a)/2π:
//
//     red   = ∫ D(r²)·V·N·L dω,  with that paper's fitted visibility V
//     green = ∫ D(r²)·V·N·L dω,  with V = 1/4(N·L + N·V − N·L·N·V), by Neubelt and Pettineo
//     blue  = 2π ∫ D(r²)·N·H·D(r)·V·N·L dω,  with the second V
//
// Each V ends at 1, as in the glTF Sample Renderer. Blue is what that renderer's table converges
// to: it draws half vectors from D(r²)·N·H, and sums them as if they were spread evenly.

#include "filter/sheen_table.h"

#include "core/maths.h"
#include "core/parallel.h"
#include "filter/quadrature.h"
#include "platform/dispatch.h"

#define HWY_TARGET_INCLUDE "filter/sheen_table.cpp"
#include <hwy/foreach_target.h>

#include "filter/powers-inl.h"

HWY_BEFORE_NAMESPACE();
namespace pbrbake::HWY_NAMESPACE {
namespace {

/// Estevez and Kulla's Λ.
float sheen_masking(double cosine, double alpha) {
  const double t = (1 - alpha) * (1 - alpha);
  const auto fit = [t](double x) {
    const auto mixed = [t](double rough, double smooth) { return rough + (smooth - rough) * t; };
    return mixed(21.5473, 25.3245) /
               (1 + mixed(3.82987, 3.32435) * maths::pow(x, mixed(0.19823, 0.16801))) +
           mixed(-1.97760, -1.27393) * x + mixed(-4.32054, -4.85967);
  };
  return static_cast<float>(
      maths::exp(cosine < 0.5 ? fit(cosine) : 2 * fit(0.5) - fit(1 - cosine)));
}

void fill_sheen_row(const std::vector<QuadratureNode>& heights,
                    const std::vector<QuadratureNode>& azimuths, int y, Image& table) {
  const int size = table.width();
  const double roughness = (y + 0.5) / size;
  const double alpha = roughness * roughness;
  const auto single = [](double value) { return each(static_cast<float>(value)); };
  std::vector<float> light_masking(heights.size());
  for (std::size_t i = 0; i < heights.size(); ++i)
    light_masking[i] = sheen_masking(heights[i].at, alpha);
  const Lanes one = each(1);
  for (int first = 0; first < size; first += lane_count) {
    std::array<BatchRow, 3> rows{};
    for (int i = 0; i < lane_count; ++i) {
      const double cosine = (std::min(first + i, size - 1) + 0.5) / size;
      rows[0][i] = static_cast<float>(cosine);
      rows[1][i] = sheen_masking(cosine, alpha);
    }
    const Lanes n_v = hn::Load(FloatTag(), rows[0].data());
    const Lanes view_masking = hn::Load(FloatTag(), rows[1].data());
    const Lanes view_sine = hn::Sqrt((one - n_v) * (one + n_v));
    std::array<Lanes, 3> sums = {each(0), each(0), each(0)};
    for (std::size_t i = 0; i < heights.size(); ++i) {
      const Lanes n_l = single(heights[i].at);
      const Lanes light_sine = single(std::sqrt(1 - heights[i].at * heights[i].at));
      const Lanes up = (n_l + n_v) * (n_l + n_v);
      const Lanes gap = light_sine - view_sine;
      Lanes plain = each(0);
      Lanes doubled = each(0);
      for (const auto [half_cosine_squared, weight] : azimuths) {
        const Lanes across =
            hn::MulAdd(light_sine * view_sine, single(4 * half_cosine_squared), gap * gap);
        const Lanes n_h_squared = up / (up + across);
        // Near 1, the series keeps the digits that a sharp lobe needs.
        const Lanes logarithm =
            hn::IfThenElse(n_h_squared < each(0.004F),
                           n_h_squared * hn::MulAdd(n_h_squared, each(-log2_e / 2), each(-log2_e)),
                           log_two(hn::Max(across / (up + across), each(1e-30F))));
        const Lanes lobe = power_of_two(logarithm * single(0.5 / alpha)) * single(weight);
        plain += lobe;
        doubled = hn::MulAdd(lobe * hn::Sqrt(n_h_squared),
                             power_of_two(logarithm * single(0.5 / roughness)), doubled);
      }
      const Lanes weight = n_l * single(heights[i].weight * (2 + 1 / alpha));
      const Lanes fitted = (one + view_masking + each(light_masking[i])) * each(4) * n_v * n_l;
      const Lanes simple = weight / hn::Max(each(4) * (n_l + n_v - n_l * n_v), one);
      sums[0] = hn::MulAdd(plain, weight / hn::Max(fitted, one), sums[0]);
      sums[1] = hn::MulAdd(plain, simple, sums[1]);
      sums[2] = hn::MulAdd(doubled * single(2 + 1 / roughness), simple, sums[2]);
    }
    for (int c = 0; c < 3; ++c) {
      hn::Store(sums[c], FloatTag(), rows[c].data());
      for (int x = first; x < std::min(size, first + lane_count); ++x)
        table.texel(x, y)[c] = rows[c][x - first];
    }
  }
}

}  // namespace
}  // namespace pbrbake::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace pbrbake {

Image sheen_table(int size, const Context& context) {
  // Squaring gathers the nodes at the horizon, where a smooth sheen has its light.
  std::vector<QuadratureNode> heights = gauss_legendre(64);
  for (auto& [at, weight] : heights) {
    weight *= 2 * at;
    at *= at;
  }
  // These are cos²(φ/2), with weights that sum to 1. They gather opposite the view.
  std::vector<QuadratureNode> azimuths = gauss_legendre(24);
  for (auto& [at, weight] : azimuths) {
    weight *= 2 * at;
    const double cosine = maths::sin(at * at * pi / 2);
    at = cosine * cosine;
  }
  Image table(size, size);
  auto* const fill = PBRBAKE_DISPATCH(fill_sheen_row);
  parallel_for(
      context, size, [&](int y, int /*worker*/) { fill(heights, azimuths, y, table); },
      "integrating");
  return table;
}

}  // namespace pbrbake
#endif
