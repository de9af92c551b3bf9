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

#include "filter/sweep.h"

#include <algorithm>
#include <numbers>

#include "platform/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "filter/sweep.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace pbrbake::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<float, tile_points>;
using IntTag = hn::RebindToSigned<Tag>;
using Floats = hn::Vec<Tag>;

// From this exponent on, all that matters of a cosine lobe lies at 1 − c < 0.2, where a short
// series gives the logarithm.
constexpr double narrow_exponent = 64;
constexpr std::size_t batch_nodes = 32;
constexpr float log2_e = std::numbers::log2e_v<float>;

HWY_INLINE Floats all(float value) {
  return hn::Set(Tag(), value);
}

/// 2^t for t ≤ 0, within 4e-6. It stops at 2⁻⁵⁰, short of slow subnormal products.
HWY_INLINE Floats power_of_two(Floats t) {
  const Floats rounder = all(0x1.8p23F);  // Adding it leaves the nearest integer in the low bits.
  t = hn::Max(t, all(-50));
  const Floats rounded = t + rounder;
  const Floats f = t - (rounded - rounder);
  const Floats square = f * f;
  const Floats high =
      hn::MulAdd(square, all(0.00967077F), hn::MulAdd(f, all(0.05587551F), all(0.24022212F)));
  // NOLINTNEXTLINE(modernize-use-std-numbers): a fitted coefficient, not ln 2.
  const Floats power = hn::MulAdd(square, high, hn::MulAdd(f, all(0.69312726F), all(1)));
  return hn::BitCast(
      Tag(), hn::BitCast(IntTag(), power) + hn::ShiftLeft<23>(hn::BitCast(IntTag(), rounded)));
}

/// log₂ x for a normal x > 0, as 2·atanh((m − 1)/(m + 1)) of a mantissa m within √2 of 1.
HWY_INLINE Floats log_two(Floats x) {
  const auto bits = hn::BitCast(IntTag(), x);
  const auto exponent = hn::ShiftRight<23>(bits - hn::BitCast(IntTag(), all(0.70710678F)));
  const Floats m = hn::BitCast(Tag(), bits - hn::ShiftLeft<23>(exponent));
  const Floats z = (m - all(1)) / (m + all(1));
  const Floats s = z * z;
  const Floats series = hn::MulAdd(s, hn::MulAdd(s, all(0.5988F), all(0.96147F)), all(2 * log2_e));
  return hn::MulAdd(z, series, hn::ConvertTo(Tag(), exponent));
}

/// What K″ is multiplied by, given K‴/K″ times −0.2 and K⁗/K″ times 0.35.
HWY_INLINE Floats curvature_term(Floats variance, const Node& node, Floats third, Floats fourth) {
  const Floats factor = hn::MulAdd(fourth, variance, hn::MulAdd(third, all(node.spread), all(1)));
  return hn::MulAdd(factor, variance, all(node.bulge));
}

/// What a node's energy and dipole are multiplied by. Each lobe gives them for y = 2(1 − c).
struct Weights {
  Floats energy;
  Floats dipole;
};

struct NarrowCosine {
  float exponent;

  HWY_INLINE Weights operator()(Floats y, Floats variance, const Node& node) const {
    const float e = exponent;
    const float k = -e * log2_e;
    // The series of ln(1 − y/2), with its last term enlarged to stand for the rest.
    const Floats series = hn::MulAdd(y, hn::MulAdd(y, all(k / 21.8F), all(k / 8)), all(k / 2));
    const Floats value = power_of_two(y * series);
    // e(e − 1)/c² and e/c, as far as these small terms need.
    const Floats bend = hn::MulAdd(y, all(1.1F * e * (e - 1)), all(e * (e - 1)));
    const Floats term = curvature_term(variance, node, all(-0.2F * e), all(0.35F * e * e));
    return {value * hn::MulAdd(bend, term, all(1)), value * all(e + 2)};
  }
};

struct WideCosine {
  float exponent;

  HWY_INLINE Weights operator()(Floats y, Floats variance, const Node& node) const {
    const Floats c = hn::MulAdd(y, all(-0.5F), all(1));
    const Floats value = hn::IfThenElseZero(
        c > all(0), power_of_two(all(exponent) * log_two(hn::Max(c, all(1e-20F)))));
    // A node across the horizon must not meet the pole that the derivatives have there.
    const Floats inverse = all(1) / hn::Max(c, all(node.radius));
    const Floats first = value * (inverse * all(exponent));
    const Floats term =
        curvature_term(variance, node, inverse * all(-0.2F * (exponent - 2)),
                       inverse * inverse * all(0.35F * (exponent - 2) * (exponent - 3)));
    return {hn::MulAdd(first, inverse * all(exponent - 1) * term, value), first};
  }
};

/// For a family without vector code of its own. It goes lane by lane, and is many times slower.
struct AnyKernel {
  Kernel kernel;

  Weights operator()(Floats y, Floats variance, const Node& node) const {
    alignas(64) std::array<std::array<float, tile_points>, 2> lanes{};
    hn::Store(y, Tag(), lanes[0].data());
    hn::Store(variance, Tag(), lanes[1].data());
    for (std::size_t i = 0; i < hn::Lanes(Tag()); ++i) {
      const double c = 1 - lanes[0][i] / 2.0;
      const double v = lanes[1][i];
      const double off_pole = kernel.family->has_pole ? std::max<double>(c, node.radius) : c;
      const auto k = [&](int order) { return c > 0 ? kernel.derivative(order, off_pole) : 0; };
      lanes[0][i] = static_cast<float>(kernel(c) + k(2) * (v + node.bulge) -
                                       0.2 * k(3) * v * node.spread + 0.35 * k(4) * v * v);
      lanes[1][i] = static_cast<float>(k(1));
    }
    return {hn::Load(Tag(), lanes[0].data()), hn::Load(Tag(), lanes[1].data())};
  }
};

struct Ggx {
  float sharpness;

  HWY_INLINE Weights operator()(Floats y, Floats variance, const Node& node) const {
    // K = c·h, with h = (1 + s·y/2)⁻² and the rate h′/h.
    const Floats c = hn::MulAdd(y, all(-0.5F), all(1));
    const Floats inverse = all(1) / hn::MulAdd(y, all(sharpness / 2), all(1));
    const Floats h = hn::IfThenElseZero(c > all(0), inverse * inverse);
    const Floats rate = inverse * all(2 * sharpness);
    const Floats product = c * rate;
    const Floats term = curvature_term(variance, node, rate * all(-0.4F), rate * rate * all(1.75F));
    return {h * hn::MulAdd(hn::MulAdd(product, all(1.5F), all(2)), rate * term, c),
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
  for (std::size_t lane = 0; lane < tile_points; lane += hn::Lanes(Tag())) {
    const Floats x = hn::Load(Tag(), &directions[0][lane]) - all(n.centre[0]);
    const Floats y = hn::Load(Tag(), &directions[1][lane]) - all(n.centre[1]);
    const Floats z = hn::Load(Tag(), &directions[2][lane]) - all(n.centre[2]);
    const auto along = [&](const float* v) {
      return hn::MulAdd(x, all(v[0]), hn::MulAdd(y, all(v[1]), z * all(v[2])));
    };
    const float* s = n.half_covariance.data();
    const Floats variance = hn::MulAdd(
        x, along(s), hn::MulAdd(y, hn::MulAdd(y, all(s[3]), z * all(s[4])), z * z * all(s[5])));
    hn::Store(hn::MulAdd(z, z, hn::MulAdd(y, y, hn::MulAdd(x, x, all(n.spread)))), Tag(),
              &term.y[lane]);
    hn::Store(variance, Tag(), &term.variance[lane]);
    hn::Store(along(n.red_dipole.data()), Tag(), &term.red_shift[lane]);
    hn::Store(along(n.blue_dipole.data()), Tag(), &term.blue_shift[lane]);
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
      for (std::size_t lane = 0; lane < tile_points; lane += hn::Lanes(Tag())) {
        const Weights k =
            lobe(hn::Load(Tag(), &term.y[lane]), hn::Load(Tag(), &term.variance[lane]), *batch[i]);
        hn::Store(k.energy, Tag(), &term.y[lane]);
        hn::Store(k.dipole, Tag(), &term.variance[lane]);
      }
    }
    for (std::size_t lane = 0; lane < tile_points; lane += hn::Lanes(Tag())) {
      Floats red = hn::Load(Tag(), &sums[0][lane]);
      Floats green = hn::Load(Tag(), &sums[1][lane]);
      Floats blue = hn::Load(Tag(), &sums[2][lane]);
      Floats red_shift = all(0);
      Floats blue_shift = all(0);
      for (std::size_t i = 0; i < batch.size(); ++i) {
        const Term& term = terms[i];
        const Floats weight = hn::Load(Tag(), &term.y[lane]);
        const Floats slope = hn::Load(Tag(), &term.variance[lane]);
        red = hn::MulAdd(weight, all(batch[i]->energy[0]), red);
        green = hn::MulAdd(weight, all(batch[i]->energy[1]), green);
        blue = hn::MulAdd(weight, all(batch[i]->energy[2]), blue);
        red_shift = hn::MulAdd(slope, hn::Load(Tag(), &term.red_shift[lane]), red_shift);
        blue_shift = hn::MulAdd(slope, hn::Load(Tag(), &term.blue_shift[lane]), blue_shift);
      }
      hn::Store(red + red_shift, Tag(), &sums[0][lane]);
      hn::Store(green - (red_shift + blue_shift), Tag(), &sums[1][lane]);
      hn::Store(blue + blue_shift, Tag(), &sums[2][lane]);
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
namespace pbrbake {

Sweep* choose_sweep() {
  return PBRBAKE_DISPATCH(sweep);
}

}  // namespace pbrbake
#endif
