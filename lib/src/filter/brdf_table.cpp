// The split sum's table (Karis, "Real Shading in Unreal Engine 4", 2013), by quadrature over half
// vectors rather than by sampling.
//
// For each azimuth φ from the view, the half vector's polar angle runs up to where the light sets:
// 2θ = π/2 + atan2(sin θv·cos φ, cos θv). The integrand is smooth within that bound. The variable
// q, with tan θ = α·q/(1 − q), spreads nodes over the lobe's peak and its tail alike. At grazing
// views the bound jumps at φ = π/2, so the azimuths are split there.

#include "pbrbake/brdf_table.h"

#include "core/maths.h"
#include "core/option_ranges.h"
#include "core/parallel.h"
#include "filter/quadrature.h"
#include "filter/sheen_table.h"
#include "pbrbake/shading.h"
#include "platform/dispatch.h"

#define HWY_TARGET_INCLUDE "filter/brdf_table.cpp"
#include <hwy/foreach_target.h>
// It needs the targets set up first.
#include <hwy/contrib/math/math-inl.h>

#include "codec/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace pbrbake::HWY_NAMESPACE {
namespace {

/// Lanes are columns of the table.
struct View {
  Lanes cosine;
  Lanes sine;
};

/// The scale and the bias.
using Sums = std::array<Lanes, 2>;

HWY_INLINE Lanes each_of(double value) {
  return each(static_cast<float>(value));
}

template <Brdf brdf>
HWY_INLINE void add_azimuth(const View& view, double alpha, QuadratureNode azimuth,
                            const std::vector<QuadratureNode>& polar, Sums& sums) {
  const Lanes one = each(1);
  const Lanes a = each_of(alpha);
  const Lanes aa = a * a;
  const Lanes across = view.sine * each_of(maths::cos(azimuth.at));
  // tan θ at the bound, in the form that does not cancel.
  const Lanes reach =
      hn::Sqrt(hn::MulAdd(across, across, view.cosine * view.cosine)) + hn::Abs(across);
  const Lanes last_tangent =
      hn::IfThenElse(across > each(0), reach / view.cosine, view.cosine / reach);
  const Lanes last_q = last_tangent / (last_tangent + a);
  const Lanes rest_of_q = a / (last_tangent + a);
  const auto smith = [&](Lanes c) HWY_ATTR { return hn::Sqrt(hn::MulAdd(c * c, one - aa, aa)); };
  const Lanes view_smith = smith(view.cosine);
  for (const QuadratureNode& node : polar) {
    const Lanes stretch = one / hn::MulAdd(last_q, each_of(1 - node.at), rest_of_q);
    const Lanes ratio = last_q * each_of(node.at) * stretch;
    const Lanes tangent = a * ratio;
    const Lanes secant_squared = hn::MulAdd(tangent, tangent, one);
    const Lanes n_h = one / hn::Sqrt(secant_squared);
    const Lanes v_h_over_n_h = hn::MulAdd(across, tangent, view.cosine);
    const Lanes v_h = v_h_over_n_h * n_h;
    const Lanes n_l = hn::Max(hn::MulSub(v_h + v_h, n_h, view.cosine), each(0));
    // With dω of the light = 4·V·H·tan θ·cos³θ·d(tan θ)·dφ, less the powers of α and cos θ.
    Lanes weight = each_of(4 * node.weight * azimuth.weight) * last_q * stretch * stretch * ratio *
                   n_l * v_h_over_n_h;
    if constexpr (brdf == Brdf::ggx) {
      const Lanes spread = hn::MulAdd(ratio, ratio, one);
      weight = weight / (each_of(2 * pi) * spread * spread *
                         hn::MulAdd(n_l, view_smith, view.cosine * smith(n_l)));
    } else {
      // α² = 2/(n + 2), so the exponent n + 4 is 2/α² + 2.
      const Lanes logarithm =
          hn::Log1p(FloatTag(), tangent * tangent) * each_of(-1 / (alpha * alpha) - 1);
      weight = weight * each_of(1 / (4 * pi)) * hn::Exp(FloatTag(), hn::Max(logarithm, each(-60)));
    }
    const Lanes grazing = hn::Max(one - v_h, each(1e-4F));
    const Lanes fresnel = grazing * grazing * grazing * grazing * grazing;
    sums[0] = hn::MulAdd(weight, one - fresnel, sums[0]);
    sums[1] = hn::MulAdd(weight, fresnel, sums[1]);
  }
}

void fill_row(Brdf brdf, double alpha, const std::vector<QuadratureNode>& azimuths,
              const std::vector<QuadratureNode>& polar, int y, Image& table) {
  const int size = table.width();
  for (int first = 0; first < size; first += lane_count) {
    const Lanes column =
        hn::Min(hn::Iota(FloatTag(), static_cast<float>(first)), each_of(size - 1));
    const Lanes cosine = (column + each(0.5F)) / each_of(size);
    const View view{cosine, hn::Sqrt((each(1) - cosine) * (each(1) + cosine))};
    Sums sums = {each(0), each(0)};
    for (const QuadratureNode& azimuth : azimuths) {
      if (brdf == Brdf::ggx) add_azimuth<Brdf::ggx>(view, alpha, azimuth, polar, sums);
      if (brdf == Brdf::blinn) add_azimuth<Brdf::blinn>(view, alpha, azimuth, polar, sums);
    }
    for (int c = 0; c < 2; ++c) {
      BatchRow values{};
      hn::Store(hn::Min(sums[c], each(1)), FloatTag(), values.data());
      for (int x = first; x < std::min(size, first + lane_count); ++x)
        table.texel(x, y)[c] = values[x - first];
    }
  }
}

}  // namespace
}  // namespace pbrbake::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace pbrbake {

Texture brdf_table(const BrdfTableOptions& options, const Context& context) {
  const int size = options.size;
  check_range("<size>", size, brdf_table_sizes);
  if (options.brdf == Brdf::charlie)
    return {.levels = {sheen_table(size, context)}, .usage = Usage::data};
  const std::vector<QuadratureNode> polar = gauss_legendre(48);
  std::vector<QuadratureNode> azimuths;
  for (const auto [at, weight] : gauss_legendre(16)) {
    // Each stands for its mirror image too.
    for (const double start : {0.0, pi / 2}) azimuths.push_back({start + at * pi / 2, weight * pi});
  }

  Texture texture{.usage = Usage::data};
  Image& table = texture.levels.emplace_back(size, size);
  auto* const fill = PBRBAKE_DISPATCH(fill_row);
  const auto run = [&](int y, int /*worker*/) {
    const double v = (y + 0.5) / size;
    const double alpha = options.brdf == Brdf::ggx
                             ? v * v
                             : ggx_alpha_from_blinn_power(blinn_power_from_smoothness(v));
    fill(options.brdf, alpha, azimuths, polar, y, table);
  };
  parallel_for(context, size, run, "integrating");
  return texture;
}

}  // namespace pbrbake
#endif
