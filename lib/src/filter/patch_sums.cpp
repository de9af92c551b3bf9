// The inner loop over the source. Sixteen lanes hold four neighbouring texels, whatever the width
// of the CPU's vectors, so that width changes no result.

#include "filter/patch_sums.h"

#include <algorithm>

#include "platform/dispatch.h"

#define HWY_TARGET_INCLUDE "filter/patch_sums.cpp"
#include <hwy/foreach_target.h>

#include "codec/quads-inl.h"

HWY_BEFORE_NAMESPACE();
namespace pbrbake::HWY_NAMESPACE {
namespace {

/// Energy, the three first and six second moments, squares and solid angle.
constexpr int sum_count = 12;

/// Each texel's TexelBand, in all four of its lanes.
struct Columns {
  Lanes a;
  Lanes b;
  Lanes measure;
  Lanes deviation;
};

template <typename Column>
HWY_INLINE Columns load_columns(const Column& column, int lane) {
#if HWY_TARGET == HWY_SCALAR
  const TexelBand& band = *column(lane / 4);
  return {each(band.a), each(band.b), each(band.measure), each(band.deviation)};
#else
  const Lanes bands = load_quads([&](int i) { return &column(i)->a; }, lane);
  return {hn::Broadcast<0>(bands), hn::Broadcast<1>(bands), hn::Broadcast<2>(bands),
          hn::Broadcast<3>(bands)};
#endif
}

/// Each patch's offset from `origin`, and then its solid angle. A cube's has the
/// second-order terms of the density, as in MomentSource::centroid.
template <bool Cube>
HWY_INLINE std::array<Lanes, 4> place(const Patches& patches, const Columns& column,
                                      const TexelBand& row, Float4 origin) {
  const Lanes measure = column.measure * each(row.measure);
  if constexpr (!Cube) {
    return {hn::MulSub(column.a, each(row.a), each(origin[0])), each(row.b - origin[1]),
            hn::MulSub(column.b, each(row.a), each(origin[2])), measure};
  }
  const Lanes u = column.a;
  const Lanes v = each(row.a);
  const Lanes inverse_square = each(1) / hn::MulAdd(u, u, each(1 + row.a * row.a));
  const Lanes inverse = hn::Sqrt(inverse_square);
  const Lanes across = each(3) * column.deviation * column.deviation * inverse_square;
  const Lanes down = each(3 * row.deviation * row.deviation) * inverse_square;
  const Lanes bend = hn::MulAdd(across, u * u, down * (v * v)) * inverse_square;
  const Lanes scale = hn::MulAdd(inverse, bend, inverse);
  const Lanes right = hn::NegMulAdd(u, across, u);
  const Lanes below = hn::NegMulAdd(v, down, v);
  const auto offset = [&, &frame = *patches.frame](int axis) HWY_ATTR {
    const Lanes point = hn::MulAdd(right, each(frame[0][axis]),
                                   hn::MulAdd(below, each(frame[1][axis]), each(frame[2][axis])));
    return hn::MulSub(point, scale, each(origin[axis]));
  };
  const Lanes correction =
      hn::MulAdd(each(2.5F), bend, hn::NegMulAdd(each(0.5F), across + down, each(1)));
  return {offset(0), offset(1), offset(2), measure * inverse * inverse_square * correction};
}

template <bool Cube>
HWY_INLINE void sum_lanes(const Patches& patches, Float4 gain, Float4 origin, int lane,
                          std::array<BatchRow, sum_count>& totals) {
  const Lanes gains = load_quads([&](int) { return reinterpret_cast<const float*>(&gain); }, lane);
  std::array<Lanes, sum_count> sums;
  sums.fill(each(0));
  const auto count = static_cast<int>(patches.columns.size());
  for (int first = 0; first + lane / 4 < count; first += 4) {
    // Past the last column, that one is taken again, with no solid angle.
    const auto x_of = [&](int i) { return std::min(first + i, count - 1); };
    Columns column = load_columns([&](int i) { return &patches.columns[x_of(i)]; }, lane);
    column.measure = hn::IfThenElseZero(
        hn::FirstN(FloatTag(), std::min(4 * (count - first) - lane, lane_count)), column.measure);
    const float* const* next_row = patches.texels;
    for (const TexelBand& row : patches.rows) {
      const float* texels = *next_row++ + patches.offset;
      const auto [x, y, z, angle] = place<Cube>(patches, column, row, origin);
      const Lanes radiance = load_quads([&](int i) { return texels + 3 * x_of(i); }, lane) * gains;
      const Lanes energy = radiance * angle;
      const std::array moment = {energy * x, energy * y, energy * z};
      sums = {sums[0] + energy,
              sums[1] + moment[0],
              sums[2] + moment[1],
              sums[3] + moment[2],
              hn::MulAdd(moment[0], x, sums[4]),
              hn::MulAdd(moment[0], y, sums[5]),
              hn::MulAdd(moment[0], z, sums[6]),
              hn::MulAdd(moment[1], y, sums[7]),
              hn::MulAdd(moment[1], z, sums[8]),
              hn::MulAdd(moment[2], z, sums[9]),
              hn::MulAdd(radiance, energy, sums[10]),
              sums[11] + angle};
    }
  }
  for (int i = 0; i < sum_count; ++i) hn::Store(sums[i], FloatTag(), &totals[i][lane]);
}

void sum_patches(const Patches& patches, Float4 gain, PatchSums& sums) {
  std::array<BatchRow, sum_count> totals;  // NOLINT(*-member-init)
  for (int lane = 0; lane < 16; lane += lane_count) {
    if (patches.frame != nullptr) {
      sum_lanes<true>(patches, gain, sums.origin, lane, totals);
    } else {
      sum_lanes<false>(patches, gain, sums.origin, lane, totals);
    }
  }
  const auto total = [&](int i) {
    const float* four = totals[i].data();
    return (load4(four) + load4(four + 4)) + (load4(four + 8) + load4(four + 12));
  };
  sums.energy = total(0);
  for (int i = 0; i < 3; ++i) sums.first[i] = total(1 + i);
  for (int i = 0; i < 6; ++i) sums.second[i] = total(4 + i);
  sums.squares = total(10);
  sums.solid_angle = total(11)[0];
}

}  // namespace
}  // namespace pbrbake::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
PBRBAKE_DEFINE_CHOOSER(choose_sum_patches, sum_patches)
#endif
