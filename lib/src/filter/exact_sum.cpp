#include "filter/exact_filter.h"
#include "platform/dispatch.h"

#define HWY_TARGET_INCLUDE "filter/exact_sum.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
// After highway.h.
#include <hwy/contrib/math/math-inl.h>

HWY_BEFORE_NAMESPACE();
namespace pbrbake::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

// Every target keeps this many partial sums, so all add in the same order.
constexpr std::size_t partial_sums = 8;

Vec3 exact_sum(const Kernel& kernel, const PointBlock& points, Vec3 direction) {
  const hn::CappedTag<double, partial_sums> tag;
  const auto zero = hn::Zero(tag);
  const auto one = hn::Set(tag, 1.0);
  const auto sharpness = hn::Set(tag, kernel.sharpness);
  const std::size_t lanes = hn::Lanes(tag);

  // One loop a stage: short loops keep more of these long chains of operations in flight.
  alignas(64) std::array<double, PointBlock::count> cosines;
  alignas(64) std::array<double, PointBlock::count> weights;
  for (std::size_t i = 0; i < PointBlock::count; i += lanes) {
    auto c = hn::Load(tag, &points.direction[0][i]) * hn::Set(tag, direction.x);
    c = hn::MulAdd(hn::Load(tag, &points.direction[1][i]), hn::Set(tag, direction.y), c);
    c = hn::MulAdd(hn::Load(tag, &points.direction[2][i]), hn::Set(tag, direction.z), c);
    hn::Store(c, tag, &cosines[i]);
    if (kernel.family == &ggx_family) {
      const auto root = hn::MulAdd(sharpness, one - c, one);
      hn::Store(hn::Max(c, zero) / (root * root), tag, &weights[i]);
    }
  }
  const bool is_charlie = kernel.family == &charlie_family;
  if (is_charlie || kernel.family == &cosine_family) {
    for (std::size_t i = 0; i < PointBlock::count; i += lanes) {
      const auto c = hn::Load(tag, &cosines[i]);
      const auto base = hn::Max(is_charlie ? one - c : c, hn::Set(tag, 1e-300));
      hn::Store(hn::Max(sharpness * hn::Log(tag, base), hn::Set(tag, -300.0)), tag, &weights[i]);
    }
    for (std::size_t i = 0; i < PointBlock::count; i += lanes) {
      const auto c = hn::Load(tag, &cosines[i]);
      const auto exponent = hn::Load(tag, &weights[i]);
      const auto power = hn::Exp(tag, is_charlie ? hn::Min(exponent, zero) : exponent);
      hn::Store(is_charlie ? hn::Max(c, zero) * power : hn::IfThenElseZero(c > zero, power), tag,
                &weights[i]);
    }
  } else if (kernel.family != &ggx_family) {
    for (std::size_t i = 0; i < PointBlock::count; ++i) weights[i] = kernel(cosines[i]);
  }

  alignas(64) std::array<std::array<double, partial_sums>, 3> sums;
  for (std::size_t lane = 0; lane < partial_sums; lane += lanes) {
    auto red = zero;
    auto green = zero;
    auto blue = zero;
    for (std::size_t i = lane; i < PointBlock::count; i += partial_sums) {
      const auto weight = hn::Load(tag, &weights[i]);
      red = hn::MulAdd(weight, hn::Load(tag, &points.energy[0][i]), red);
      green = hn::MulAdd(weight, hn::Load(tag, &points.energy[1][i]), green);
      blue = hn::MulAdd(weight, hn::Load(tag, &points.energy[2][i]), blue);
    }
    hn::Store(red, tag, &sums[0][lane]);
    hn::Store(green, tag, &sums[1][lane]);
    hn::Store(blue, tag, &sums[2][lane]);
  }
  Vec3 total;
  for (std::size_t i = 0; i < partial_sums; ++i)
    total = total + Vec3{sums[0][i], sums[1][i], sums[2][i]};
  return total;
}

}  // namespace
}  // namespace pbrbake::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
PBRBAKE_DEFINE_CHOOSER(choose_exact_sum, exact_sum)
#endif
