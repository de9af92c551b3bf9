#include "lint/byte_sieve.h"

#include <cmath>
#include <numeric>

namespace pbrbake {

ByteSieve::ByteSieve(const Range& range, float low, float high) : range_(range) {
  const MapView& view = *range.view;
  const Float4 factor = view.map->factor;
  if (!view.raster || view.raster->depth != Raster::Depth::bytes ||
      view.size() != range.kinds.size() || view.map->slot.channel != Channel::all ||
      max3(-factor) > 0 || !std::isfinite(sum3(factor + view.map->offset)))
    return;
  applies_ = true;
  const int channels = view.raster->channels;
  if (channels >= 3) places_ = {0, 1, 2};
  for (std::size_t at = 0; at < ignored_.size(); ++at)
    ignored_[at] = static_cast<int>(at % channels) > places_[2] ? 255 : 0;

  // The map's own reader says what each code stands for.
  const auto ramp = std::make_shared<Raster>(blank_raster(256, 1, 1));
  std::iota(ramp->data(), ramp->data() + 256, 0);
  std::array<Float4, 256> values{};
  MapView{view.map, ramp}.read({256, 1}, 0, values.data());
  for (int code = 0; code < 256; ++code) {
    for (int c = 0; c < 3; ++c) {
      Float4 alone{};
      alone[c] = values[code][c];
      shares_[c][code] = range.by_luminance ? luminance(alone) : alone[c];
    }
    // The measure never falls as a code rises.
    const float measure = range.measure(values[code]);
    if (measure < low || measure > high) continue;
    least_safe_ = std::min(least_safe_, code);
    most_safe_ = code;
  }
}

bool ByteSieve::is_clear(std::span<const std::uint8_t> kinds,
                         std::span<const std::uint8_t> codes) const {
  if (count_of(kinds, range_.kind) == 0 &&
      (!range_.and_between || count_of(kinds, Kind::between) == 0))
    return true;
  std::uint8_t least = 255;
  std::uint8_t most = 0;
  for (std::size_t at = 0; at < codes.size(); ++at) {
    least = std::min<std::uint8_t>(least, codes[at] | ignored_[at]);
    most = std::max<std::uint8_t>(most, codes[at] & ~ignored_[at]);
  }
  return least >= least_safe_ && most <= most_safe_;
}

}  // namespace pbrbake
