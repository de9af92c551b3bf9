// docs/formats.md gives each formula, and the engines that write it.

#include "codec/hdr_in_bytes.h"

#include <algorithm>
#include <cmath>

#include "codec/packed_texels.h"
#include "codec/rgbe.h"
#include "core/maths.h"

namespace pbrbake {
namespace {

Float4 from_gamma(Float4 stored) {
  for (int c = 0; c < 3; ++c) stored[c] = maths::pow(stored[c], 2.2F);
  return stored;
}

float divisor_of(Float4 stored) {
  return std::max(stored[3], 1.0F / 255);
}

Float4 decode_rgbe(Float4 stored) {
  const Int4 codes = round_to_ints(stored * 255);
  return __builtin_convertvector(codes, Float4) * rgbe_scale(Int4{} + codes[3]);
}

Float4 decode_rgbp(Float4 stored) {
  const Float4 roots = stored * (1 - 0.875F * stored[3]);
  return roots * roots;
}

Float4 decode_packed_floats(Float4 stored) {
  const Float4 rgb = float_from_r11g11b10f(join_bytes(round_to_ints(stored * 255)));
  return rgb <= max_r11g11b10f ? rgb : max_r11g11b10f;
}

constexpr auto hdr_encodings = std::to_array<HdrInBytes>({
    {Transfer::rgbm, float_from_rgbm, 256},
    {Transfer::rgbm_linear, [](Float4 v) { return v * v[3]; }, 16},
    {Transfer::rgbm_gamma, [](Float4 v) { return from_gamma(v * v[3]); }, 34.493242F},
    {Transfer::rgbd, [](Float4 v) { return from_gamma(v) / divisor_of(v); }, 1},
    {Transfer::rgbd_linear, [](Float4 v) { return v / divisor_of(v); }, 1},
    {Transfer::rgbe, decode_rgbe, 1},
    {Transfer::rgbp, decode_rgbp, 64},
    {Transfer::r11g11b10f, decode_packed_floats, 1},
});

}  // namespace

const HdrInBytes* hdr_in_bytes(std::optional<Transfer> transfer) {
  const auto* found =
      std::ranges::find(hdr_encodings, transfer.value_or(Transfer::linear), &HdrInBytes::transfer);
  return found == hdr_encodings.end() ? nullptr : found;
}

}  // namespace pbrbake
