#include "codec/texel_rows.h"

#include <algorithm>
#include <cstring>

#include "codec/half.h"
#include "platform/dispatch.h"

#define HWY_TARGET_INCLUDE "codec/texel_rows.cpp"
#include <hwy/foreach_target.h>

#include "codec/quads-inl.h"

HWY_BEFORE_NAMESPACE();
namespace pbrbake::HWY_NAMESPACE {
namespace {

/// As `half_from_float`. Highway's own conversion rounds in another way on some targets.
HWY_INLINE IntLanes half_bits(Lanes value) {
  value = clamp_to(value, each(max_half));
  const Lanes carrier = each(least_normal_half * (1 << 13));
  const IntLanes subnormal =
      hn::BitCast(IntTag(), value + carrier) - hn::BitCast(IntTag(), carrier);
  const IntLanes bits = hn::BitCast(IntTag(), value);
  const IntLanes odd = hn::ShiftRight<13>(bits) & each_int(1);
  const IntLanes normal = hn::ShiftRight<13>(bits + each_int(0xFFF - ((127 - 15) << 23)) + odd);
  return hn::IfThenElse(hn::RebindMask(IntTag(), value < each(least_normal_half)), subnormal,
                        normal);
}

void halves_from_rgb(std::span<const float> rgb, std::uint8_t* halves) {
  const hn::Rebind<std::uint16_t, FloatTag> half_tag;
  constexpr std::array<float, 4> only_alpha = {0, 0, 0, 1};
  const auto four_texels = [&](const auto& texel, std::size_t count) HWY_ATTR {
    std::array<std::uint16_t, 16> four;  // NOLINT(*-member-init)
    for (int lane = 0; lane < 16; lane += lane_count) {
      const Lanes alpha = load_quads([&](int) { return only_alpha.data(); }, lane);
      const Lanes value = hn::IfThenElse(alpha > each(0), alpha, load_quads(texel, lane));
      hn::StoreU(hn::DemoteTo(half_tag, half_bits(value)), half_tag, &four[lane]);
    }
    std::memcpy(halves, four.data(), 8 * count);
    halves += 8 * count;
  };
  for (; rgb.size() >= 12; rgb = rgb.subspan(12))
    four_texels([&](std::size_t i) { return &rgb[3 * i]; }, 4);
  if (!rgb.empty()) {
    four_texels([&](std::size_t i) { return &rgb[std::min(3 * i, rgb.size() - 3)]; },
                rgb.size() / 3);
  }
}

void rgb_from_rgbe(const std::array<const std::uint8_t*, 4>& planes, std::span<float> rgb) {
  std::array<float, std::size_t{3} * lane_count> last;  // NOLINT(*-member-init)
  for (std::size_t x = 0; 3 * x < rgb.size(); x += lane_count) {
    const auto widen = [&](int plane) HWY_ATTR {
      return hn::PromoteTo(IntTag(),
                           hn::LoadU(hn::Rebind<std::uint8_t, IntTag>(), planes[plane] + x));
    };
    const Lanes scale =
        hn::BitCast(FloatTag(), hn::ShiftLeft<23>(hn::Max(widen(3) - each_int(9), each_int(0))));
    const auto channel = [&](int c)
                             HWY_ATTR { return hn::ConvertTo(FloatTag(), widen(c)) * scale; };
    const std::span<float> rest = rgb.subspan(3 * x);
    const bool whole = rest.size() >= last.size();
    hn::StoreInterleaved3(channel(0), channel(1), channel(2), FloatTag(),
                          whole ? rest.data() : last.data());
    if (!whole) std::copy_n(last.begin(), rest.size(), rest.begin());
  }
}

}  // namespace
}  // namespace pbrbake::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
PBRBAKE_DEFINE_CHOOSER(choose_halves_from_rgb, halves_from_rgb)
PBRBAKE_DEFINE_CHOOSER(choose_rgb_from_rgbe, rgb_from_rgbe)
#endif
