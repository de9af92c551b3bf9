#include "sphere/gather.h"

#include <cstring>

#include "platform/dispatch.h"

#define HWY_TARGET_INCLUDE "sphere/gather.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace pbrbake::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

template <int images>
void gather_images(Gathering& gathering, std::span<const Overlap> overlaps, double scale,
                   float* const* results) {
  using Doubles = hn::CappedTag<double, 4>;
  const hn::Rebind<float, Doubles> floats;
  std::array<std::array<float, 4>, images> means;  // NOLINT(*-member-init)
  for (std::size_t lane = 0; lane < 3; lane += hn::MaxLanes(Doubles())) {
    std::array<hn::Vec<Doubles>, images> sums;
    for (int i = 0; i < images; ++i) sums[i] = hn::LoadU(Doubles(), &gathering.sums[i][lane]);
    for (const Overlap& overlap : overlaps) {
      const float* row = gathering.rows[overlap.y * gathering.row_step] + lane;
      const int* offsets = gathering.offsets + std::ptrdiff_t{images} * overlap.x;
      const auto weight = hn::Set(Doubles(), overlap.solid_angle);
      for (int i = 0; i < images; ++i)
        sums[i] = sums[i] + weight * hn::PromoteTo(Doubles(), hn::LoadU(floats, row + offsets[i]));
    }
    for (int i = 0; i < images; ++i) {
      hn::StoreU(results != nullptr ? hn::Zero(Doubles()) : sums[i], Doubles(),
                 &gathering.sums[i][lane]);
      hn::StoreU(hn::DemoteTo(floats, sums[i] * hn::Set(Doubles(), scale)), floats,
                 &means[i][lane]);
    }
  }
  for (int i = 0; i < images && results != nullptr; ++i)
    std::memcpy(results[i], means[i].data(), 3 * sizeof(float));
}

void gather(Gathering& gathering, std::span<const Overlap> overlaps, double scale,
            float* const* results) {
  constexpr std::array versions = {gather_images<1>, gather_images<4>, gather_images<8>};
  versions[gathering.images / 4](gathering, overlaps, scale, results);
}

}  // namespace
}  // namespace pbrbake::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
PBRBAKE_DEFINE_CHOOSER(choose_gather, gather)
#endif
