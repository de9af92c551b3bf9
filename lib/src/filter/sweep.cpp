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
// Working with 1 − c keeps float accurate for lobes of any sharpness.

#include <algorithm>
#include <numbers>

#include "filter/tile.h"
#include "platform/dispatch.h"

#define HWY_TARGET_INCLUDE "filter/sweep.cpp"
#include <hwy/foreach_target.h>

#include "codec/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace pbrbake::HWY_NAMESPACE {
namespace {

static_assert(tile_points % lane_count == 0);

// From this exponent on, all that matters of a cosine lobe lies at 1 − c < 0.2, where a short
// series gives the logarithm.
constexpr double narrow_exponent = 64;
constexpr std::size_t batch_nodes = 32;
constexpr float log2_e = std::numbers::log2e_v<float>;

/// 2^t for t ≤ 0, within 4e-6. It stops at 2⁻⁵⁰, short of slow subnormal products.
HWY_INLINE Lanes power_of_two(Lanes t) {
  const Lanes rounder = each(0x1.8p23F);  // Adding it leaves the nearest integer in the low bits.
  t = hn::Max(t, each(-50));
  const Lanes rounded = t + rounder;
  const Lanes f = t - (rounded - rounder);
  const Lanes square = f * f;
  const Lanes high =
      hn::MulAdd(square, each(0.00967077F), hn::MulAdd(f, each(0.05587551F), each(0.24022212F)));
  // NOLINTNEXTLINE(modernize-use-std-numbers): a fitted coefficient, not ln 2.
  const Lanes power = hn::MulAdd(square, high, hn::MulAdd(f, each(0.69312726F), each(1)));
  return hn::BitCast(
      FloatTag(), hn::BitCast(IntTag(), power) + hn::ShiftLeft<23>(hn::BitCast(IntTag(), rounded)));
}

/// log₂ x for a normal x > 0, as 2·atanh((m − 1)/(m + 1)) of a mantissa m within √2 of 1.
HWY_INLINE Lanes log_two(Lanes x) {
  const auto bits = hn::BitCast(IntTag(), x);
  const auto exponent = hn::ShiftRight<23>(bits - hn::BitCast(IntTag(), each(0.70710678F)));
  const Lanes m = hn::BitCast(FloatTag(), bits - hn::ShiftLeft<23>(exponent));
  const Lanes z = (m - each(1)) / (m + each(1));
  const Lanes s = z * z;
  const Lanes series =
      hn::MulAdd(s, hn::MulAdd(s, each(0.5988F), each(0.96147F)), each(2 * log2_e));
  return hn::MulAdd(z, series, hn::ConvertTo(FloatTag(), exponent));
}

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

struct WideCosine {
  float exponent;

  HWY_INLINE Weights operator()(Lanes y, Lanes variance, const Node& node) const {
    const Lanes c = hn::MulAdd(y, each(-0.5F), each(1));
    const Lanes value = hn::IfThenElseZero(
        c > each(0), power_of_two(each(exponent) * log_two(hn::Max(c, each(1e-20F)))));
    // A node across the horizon must not meet the pole that the derivatives have there.
    const Lanes inverse = each(1) / hn::Max(c, each(node.radius));
    const Lanes first = value * (inverse * each(exponent));
    const Lanes term =
        curvature_term(variance, node, inverse * each(-0.2F * (exponent - 2)),
                       inverse * inverse * each(0.35F * (exponent - 2) * (exponent - 3)));
    return {hn::MulAdd(first, inverse * each(exponent - 1) * term, value), first};
  }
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

// One loop for all of this would be a chain of operations too long for the CPU to overlap with the
// next. So a batch of nodes goes through three short loops.
template <typename Lobe>
HWY_NOINLINE void sweep_with(const Lobe lobe, std::span<const Node* const> nodes,
                             const TileValues& directions, TileValues& sums) {
  std::array<Term, batch_nodes> terms;
  sums = {};
  while (!nodes.empty()) {
    const auto batch = nodes.first(std::min(nodes.size(), batch_nodes));
    nodes = nodes.subspan(batch.size());
    for (std::size_t i = 0; i < batch.size(); ++i) place(*batch[i], directions, terms[i]);
    for (std::size_t i = 0; i < batch.size(); ++i) {
      Term& term = terms[i];
      for (std::size_t lane = 0; lane < tile_points; lane += lane_count) {
        const Weights k = lobe(hn::Load(FloatTag(), &term.y[lane]),
                               hn::Load(FloatTag(), &term.variance[lane]), *batch[i]);
        hn::Store(k.energy, FloatTag(), &term.y[lane]);
        hn::Store(k.dipole, FloatTag(), &term.variance[lane]);
      }
    }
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
  } else if (kernel.family != &cosine_family) {
    sweep_with(AnyKernel{kernel}, nodes, directions, sums);
  } else if (sharpness >= narrow_exponent) {
    sweep_with(NarrowCosine{sharpness}, nodes, directions, sums);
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
