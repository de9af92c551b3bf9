// The inner loop of the filter. Lanes are output directions, so their number changes no result.
//
// For output R and a node with centroid μ, let D = R − μ. Light at μ + δ has the cosine
// 1 − |D − δ|²/2, whose mean is c = 1 − (|D|² + spread)/2 and which deviates from that by about
// D·δ. Expanding K to second order, a channel with energy E and dipole d receives
//
//     E·(K(c) + K″(c)·v) + K′(c)·D·d,    where v = ½DᵀΣD for the covariance Σ.
//
// The third-order error has a random sign, but the fourth-order one would darken every texel. So
// the fourth-order terms of an evenly lit square are added, which need no more moments:
//
//     E·(K″·bulge − 0.2·K‴·v·spread + 0.35·K⁗·v²).
//
// The bulge is chosen so that the whole integrates over R to the same as K does, for any K and Σ.
//
// A low power and Charlie have no such series at the horizon. There a node is taken as a band of
// even light with the same variance of c, over which K has a closed form.
//
// Working with 1 − c keeps float accurate for lobes of any sharpness.

#include <algorithm>

#include "filter/tile.h"
#include "platform/dispatch.h"

#define HWY_TARGET_INCLUDE "filter/sweep.cpp"
#include <hwy/foreach_target.h>

#include "filter/powers-inl.h"

HWY_BEFORE_NAMESPACE();
namespace pbrbake::HWY_NAMESPACE {
namespace {

static_assert(tile_points % lane_count == 0);

// From this exponent on, all that matters of a cosine lobe lies at 1 − c < 0.2, where a short
// series gives the logarithm.
constexpr double narrow_exponent = 64;
constexpr std::size_t batch_nodes = 32;

/// What K″ is multiplied by, given K‴/K″ times −0.2 and K⁗/K″ times 0.35.
HWY_INLINE Lanes curvature_term(Lanes variance, const Node& node, Lanes third, Lanes fourth) {
  const Lanes factor = hn::MulAdd(fourth, variance, hn::MulAdd(third, each(node.spread), each(1)));
  return hn::MulAdd(factor, variance, each(node.bulge));
}

/// What a node's energy and dipole are multiplied by. Each lobe gives them for y = 2(1 − c).
struct Weights {
  Lanes energy;
  Lanes dipole;
};

struct NarrowCosine {
  float exponent;

  HWY_INLINE Weights operator()(Lanes y, Lanes variance, const Node& node) const {
    const float e = exponent;
    const float k = -e * log2_e;
    // The series of ln(1 − y/2), with its last term enlarged to stand for the rest.
    const Lanes series = hn::MulAdd(y, hn::MulAdd(y, each(k / 21.8F), each(k / 8)), each(k / 2));
    const Lanes value = power_of_two(y * series);
    // e(e − 1)/c² and e/c, as far as these small terms need.
    const Lanes bend = hn::MulAdd(y, each(1.1F * e * (e - 1)), each(e * (e - 1)));
    const Lanes term = curvature_term(variance, node, each(-0.2F * e), each(0.35F * e * e));
    return {value * hn::MulAdd(bend, term, each(1)), value * each(e + 2)};
  }
};

/// The expansion of c^e, given that and 1/c.
HWY_INLINE Weights expand_power(float e, Lanes value, Lanes inverse, Lanes variance,
                                const Node& node) {
  const Lanes first = value * (inverse * each(e));
  const Lanes term = curvature_term(variance, node, inverse * each(-0.2F * (e - 2)),
                                    inverse * inverse * each(0.35F * (e - 2) * (e - 3)));
  return {hn::MulAdd(first, inverse * each(e - 1) * term, value), first};
}

struct WideCosine {
  float exponent;

  HWY_INLINE Weights operator()(Lanes y, Lanes variance, const Node& node) const {
    const Lanes c = hn::MulAdd(y, each(-0.5F), each(1));
    // A node across the horizon must not meet the pole that the derivatives have there.
    const Lanes inverse = each(1) / hn::Max(c, each(node.radius));
    const Lanes value = power_of_two(each(exponent) * log_two(hn::Max(c, each(1e-20F))));
    return expand_power(exponent, hn::IfThenElseZero(c > each(0), value), inverse, variance, node);
  }
};

/// For an exponent so low that the lobe has a horizon. `weigh` has its code.
struct BluntCosine {
  float exponent;
};

/// For a family without vector code of its own. It goes lane by lane, and is many times slower.
struct AnyKernel {
  Kernel kernel;

  Weights operator()(Lanes y, Lanes variance, const Node& node) const {
    alignas(64) std::array<std::array<float, tile_points>, 2> lanes{};
    hn::Store(y, FloatTag(), lanes[0].data());
    hn::Store(variance, FloatTag(), lanes[1].data());
    for (std::size_t i = 0; i < lane_count; ++i) {
      const double c = 1 - lanes[0][i] / 2.0;
      const double v = lanes[1][i];
      const double off_pole = kernel.family->has_pole ? std::max<double>(c, node.radius) : c;
      const auto k = [&](int order) { return c > 0 ? kernel.derivative(order, off_pole) : 0; };
      lanes[0][i] = static_cast<float>(kernel(c) + k(2) * (v + node.bulge) -
                                       0.2 * k(3) * v * node.spread + 0.35 * k(4) * v * v);
      lanes[1][i] = static_cast<float>(k(1));
    }
    return {hn::Load(FloatTag(), lanes[0].data()), hn::Load(FloatTag(), lanes[1].data())};
  }
};

struct Ggx {
  float sharpness;

  HWY_INLINE Weights operator()(Lanes y, Lanes variance, const Node& node) const {
    // K = c·h, with h = (1 + s·y/2)⁻² and the rate h′/h.
    const Lanes c = hn::MulAdd(y, each(-0.5F), each(1));
    const Lanes inverse = each(1) / hn::MulAdd(y, each(sharpness / 2), each(1));
    const Lanes h = hn::IfThenElseZero(c > each(0), inverse * inverse);
    const Lanes rate = inverse * each(2 * sharpness);
    const Lanes product = c * rate;
    const Lanes term =
        curvature_term(variance, node, rate * each(-0.4F), rate * rate * each(1.75F));
    return {h * hn::MulAdd(hn::MulAdd(product, each(1.5F), each(2)), rate * term, c),
            hn::MulAdd(product, h, h)};
  }
};

struct Charlie {
  float exponent;

  HWY_INLINE Weights operator()(Lanes y, Lanes variance, const Node& node) const {
    // K = wˢ − wˢ⁺¹ with w = 1 − c. Its derivative of order n is wˢ⁻ⁿ·(aₙ + bₙw).
    const float s = exponent;
    const Lanes w = hn::Max(y * each(0.5F), each(1e-9F));
    const Lanes inverse = each(1) / w;
    const Lanes power =
        hn::IfThenElseZero(w < each(1), power_of_two(each(s) * log_two(hn::Min(w, each(1)))));
    const auto factor = [&](float falling, float n) {
      return hn::MulAdd(w, each(-falling * (s + 1)), each(falling * (s + 1 - n)));
    };
    // Each of these is divided by w², so that no power of w can overflow.
    const Lanes v = variance * inverse * inverse;
    const Lanes second = factor(s, 2) * hn::MulAdd(each(node.bulge) * inverse, inverse, v);
    const Lanes third = factor(0.2F * s * (s - 1), 3) * (each(node.spread) * inverse);
    const Lanes fourth = factor(0.35F * s * (s - 1) * (s - 2), 4);
    const Lanes sum = hn::MulAdd(hn::MulAdd(fourth, v, third), v, second + (each(1) - w));
    Weights weights = {power * sum, power * factor(-1, 1) * inverse};

    // This lobe has its light at the horizon, where the series would miss the kink.
    const Lanes c = each(1) - w;
    const LaneMask across = c * c < variance * each(6);
    if (hn::AllFalse(FloatTag(), across)) return weights;
    const Lanes half = hn::Sqrt(hn::Max(variance * each(6), each(1e-16F)));
    const Weights band = below(hn::Min(hn::Max(c + half, each(0)), each(0.999F)));
    weights.energy = hn::IfThenElse(across, band.energy / (half + half), weights.energy);
    weights.dipole = hn::IfThenElse(across, band.dipole / (half + half), weights.dipole);
    return weights;
  }

  /// The integrals of K and K′ from the horizon up to the cosine `c`.
  [[nodiscard]] HWY_INLINE Weights below(Lanes c) const {
    const float s = exponent;
    const Lanes power = power_of_two(each(s) * log_two(each(1) - c));
    const Lanes rest = power * (each(1) - c) * hn::MulAdd(c, each(s + 1), each(1));
    // Near the horizon, that closed form cancels.
    const float second = s * (s - 1) / 2;
    const Lanes series = hn::MulAdd(
        c,
        hn::MulAdd(c, hn::MulAdd(c, each(second * (2 - s) / 15), each(second / 4)), each(-s / 3)),
        each(0.5F));
    return {hn::IfThenElse(c < each(0.3F / (s + 1)), c * c * series,
                           (each(1) - rest) * each(1 / ((s + 1) * (s + 2)))),
            c * power};
  }
};

/// What the geometry of one node comes to at each point of the tile.
struct alignas(64) Term {
  std::array<float, tile_points> y;
  std::array<float, tile_points> variance;
  std::array<float, tile_points> red_shift;
  std::array<float, tile_points> blue_shift;
};

HWY_INLINE void place(const Node& node, const TileValues& directions, Term& term) {
  const Node n = node;  // A copy cannot alias `term`, so it is loaded once for all vectors.
  for (std::size_t lane = 0; lane < tile_points; lane += lane_count) {
    const Lanes x = hn::Load(FloatTag(), &directions[0][lane]) - each(n.centre[0]);
    const Lanes y = hn::Load(FloatTag(), &directions[1][lane]) - each(n.centre[1]);
    const Lanes z = hn::Load(FloatTag(), &directions[2][lane]) - each(n.centre[2]);
    const auto along = [&](const float* v) {
      return hn::MulAdd(x, each(v[0]), hn::MulAdd(y, each(v[1]), z * each(v[2])));
    };
    const float* s = n.half_covariance.data();
    const Lanes variance = hn::MulAdd(
        x, along(s), hn::MulAdd(y, hn::MulAdd(y, each(s[3]), z * each(s[4])), z * z * each(s[5])));
    hn::Store(hn::MulAdd(z, z, hn::MulAdd(y, y, hn::MulAdd(x, x, each(n.spread)))), FloatTag(),
              &term.y[lane]);
    hn::Store(variance, FloatTag(), &term.variance[lane]);
    hn::Store(along(n.red_dipole.data()), FloatTag(), &term.red_shift[lane]);
    hn::Store(along(n.blue_dipole.data()), FloatTag(), &term.blue_shift[lane]);
  }
}

/// Puts the Weights in the place of each term's `y` and `variance`.
template <typename Lobe>
HWY_INLINE void weigh(const Lobe lobe, std::span<const Node* const> batch, Term* terms) {
  for (std::size_t i = 0; i < batch.size(); ++i) {
    Term& term = terms[i];
    for (std::size_t lane = 0; lane < tile_points; lane += lane_count) {
      const Weights k = lobe(hn::Load(FloatTag(), &term.y[lane]),
                             hn::Load(FloatTag(), &term.variance[lane]), *batch[i]);
      hn::Store(k.energy, FloatTag(), &term.y[lane]);
      hn::Store(k.dipole, FloatTag(), &term.variance[lane]);
    }
  }
}

HWY_INLINE void weigh(const BluntCosine lobe, std::span<const Node* const> batch, Term* terms) {
  constexpr std::size_t vectors = tile_points / lane_count;
  /// The band's ends. Where it is well clear of the horizon, the top is its middle instead.
  struct Ends {
    Lanes top;
    Lanes bottom;
    Lanes inverse;
    Lanes at_top;
    Lanes at_bottom;
  };
  std::array<Ends, batch_nodes * vectors> all;
  const std::size_t count = batch.size() * vectors;
  const auto y_of = [&](std::size_t i) { return &terms[i / vectors].y[i % vectors * lane_count]; };
  const auto variance_of = [&](std::size_t i) {
    return &terms[i / vectors].variance[i % vectors * lane_count];
  };
  for (std::size_t i = 0; i < count; ++i) {
    const Lanes c = hn::MulAdd(hn::Load(FloatTag(), y_of(i)), each(-0.5F), each(1));
    // A floor on the width keeps the slope finite for a point of light.
    const Lanes least = hn::Max(each(batch[i / vectors]->radius) * each(0.1F), each(1e-7F));
    const Lanes half =
        hn::Sqrt(hn::Max(hn::Load(FloatTag(), variance_of(i)) * each(6), least * least));
    const LaneMask clear = c > half + half;
    all[i].top = c + hn::IfThenZeroElse(clear, half);
    all[i].bottom = hn::IfThenElse(clear, c, c - half);
    all[i].inverse = each(1) / hn::Max(c, half + half);
  }
  for (std::size_t i = 0; i < count; ++i) {
    all[i].at_top = log_two(hn::Max(all[i].top, each(1e-20F)));
    all[i].at_bottom = log_two(hn::Max(all[i].bottom, each(1e-20F)));
  }
  const float e = lobe.exponent;
  for (std::size_t i = 0; i < count; ++i) {
    Ends& ends = all[i];
    ends.at_top = hn::IfThenElseZero(ends.top > each(0), power_of_two(ends.at_top * each(e)));
    ends.at_bottom =
        hn::IfThenElseZero(ends.bottom > each(0), power_of_two(ends.at_bottom * each(e)));
  }
  for (std::size_t i = 0; i < count; ++i) {
    const auto& [top, bottom, inverse, at_top, at_bottom] = all[i];
    const Weights series =
        expand_power(e, at_top, inverse, hn::Load(FloatTag(), variance_of(i)), *batch[i / vectors]);
    const Lanes mean = hn::MulSub(top, at_top, bottom * at_bottom) * each(1 / (e + 1)) * inverse;
    const LaneMask clear = top == bottom;
    hn::Store(hn::IfThenElse(clear, series.energy, mean), FloatTag(), y_of(i));
    hn::Store(hn::IfThenElse(clear, series.dipole, (at_top - at_bottom) * inverse), FloatTag(),
              variance_of(i));
  }
}

// One loop for all of this would be a chain of operations too long for the CPU to overlap with the
// next. So a batch of nodes goes through short loops.
template <typename Lobe>
HWY_NOINLINE void sweep_with(const Lobe lobe, std::span<const Node* const> nodes,
                             const TileValues& directions, TileValues& sums) {
  std::array<Term, batch_nodes> terms;
  sums = {};
  while (!nodes.empty()) {
    const auto batch = nodes.first(std::min(nodes.size(), batch_nodes));
    nodes = nodes.subspan(batch.size());
    for (std::size_t i = 0; i < batch.size(); ++i) place(*batch[i], directions, terms[i]);
    weigh(lobe, batch, terms.data());
    for (std::size_t lane = 0; lane < tile_points; lane += lane_count) {
      Lanes red = hn::Load(FloatTag(), &sums[0][lane]);
      Lanes green = hn::Load(FloatTag(), &sums[1][lane]);
      Lanes blue = hn::Load(FloatTag(), &sums[2][lane]);
      Lanes red_shift = each(0);
      Lanes blue_shift = each(0);
      for (std::size_t i = 0; i < batch.size(); ++i) {
        const Term& term = terms[i];
        const Lanes weight = hn::Load(FloatTag(), &term.y[lane]);
        const Lanes slope = hn::Load(FloatTag(), &term.variance[lane]);
        red = hn::MulAdd(weight, each(batch[i]->energy[0]), red);
        green = hn::MulAdd(weight, each(batch[i]->energy[1]), green);
        blue = hn::MulAdd(weight, each(batch[i]->energy[2]), blue);
        red_shift = hn::MulAdd(slope, hn::Load(FloatTag(), &term.red_shift[lane]), red_shift);
        blue_shift = hn::MulAdd(slope, hn::Load(FloatTag(), &term.blue_shift[lane]), blue_shift);
      }
      hn::Store(red + red_shift, FloatTag(), &sums[0][lane]);
      hn::Store(green - (red_shift + blue_shift), FloatTag(), &sums[1][lane]);
      hn::Store(blue + blue_shift, FloatTag(), &sums[2][lane]);
    }
  }
}

void sweep(const Kernel& kernel, std::span<const Node* const> nodes, const TileValues& directions,
           TileValues& sums) {
  const auto sharpness = static_cast<float>(kernel.sharpness);
  if (kernel.family == &ggx_family) {
    sweep_with(Ggx{sharpness}, nodes, directions, sums);
  } else if (kernel.family == &charlie_family) {
    sweep_with(Charlie{sharpness}, nodes, directions, sums);
  } else if (kernel.family != &cosine_family) {
    sweep_with(AnyKernel{kernel}, nodes, directions, sums);
  } else if (sharpness >= narrow_exponent) {
    sweep_with(NarrowCosine{sharpness}, nodes, directions, sums);
  } else if (kernel.has_horizon()) {
    sweep_with(BluntCosine{sharpness}, nodes, directions, sums);
  } else {
    sweep_with(WideCosine{sharpness}, nodes, directions, sums);
  }
}

}  // namespace
}  // namespace pbrbake::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
PBRBAKE_DEFINE_CHOOSER(choose_sweep, sweep)
#endif
