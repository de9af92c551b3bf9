// Applies a gain map as Ultra HDR 1.0 does for a display that is bright enough for all of it:
//   result = (base + base_offset)·2^lerp(least, most, code^(1/gamma)) − result_offset

#include "io/formats/gain_map.h"

#include <algorithm>
#include <cmath>

#include "codec/packed_texels.h"
#include "core/maths.h"
#include "core/parallel.h"

namespace pbrbake {
namespace {

/// The gain is smooth enough to be interpolated between this many steps from one code to the next.
constexpr int steps_per_code = 16;

std::vector<float> gain_table(const GainMap::Channel& channel, bool apple) {
  constexpr int last = 255 * steps_per_code;
  std::vector<float> table(last + 2);
  for (int step = 0; step <= last; ++step) {
    const double share = maths::pow(1.0 * step / last, 1 / channel.gamma);
    table[step] = static_cast<float>(
        apple ? std::lerp(1.0, maths::exp2(channel.most_stops), share)
              : maths::exp2(std::lerp(channel.least_stops, channel.most_stops, share)));
  }
  return table;
}

/// The two texels of the map that lie round a texel of the base, along one axis.
struct GainSpan {
  GainSpan(int index, int base_size, int map_size) {
    const double at = std::clamp((index + 0.5) * map_size / base_size - 0.5, 0.0, map_size - 1.0);
    first = static_cast<int>(at);
    second = std::min(first + 1, map_size - 1);
    share = static_cast<float>(at - first);
  }

  int first;
  int second;
  float share;
};

}  // namespace

void apply_gain_map(const GainMap& map, Decoded& base, const Context& context) {
  const Image& codes = map.codes;
  const std::vector<float> linear = srgb_decode_table(255);
  std::array<std::vector<float>, 3> gains;
  for (int c = 0; c < 3; ++c) gains[c] = gain_table(map.channels[c], map.apple);

  const Image& stored = base.levels.front();
  Image result(stored.width(), stored.height());
  parallel_rows(context, stored.width(), stored.height(), [&](int first, int end) {
    for (int y = first; y < end; ++y) {
      const GainSpan rows(y, stored.height(), codes.height());
      for (int x = 0; x < stored.width(); ++x) {
        const GainSpan columns(x, stored.width(), codes.width());
        const auto along = [&](int row) {
          const Float4 left = load_rgba(codes, columns.first, row);
          return left + (load_rgba(codes, columns.second, row) - left) * columns.share;
        };
        const Float4 upper = along(rows.first);
        const Float4 place =
            saturate(upper + (along(rows.second) - upper) * rows.share) * (255 * steps_per_code);
        const Int4 colour = round_to_ints(load_rgba(stored, x, y) * 255);
        for (int c = 0; c < 3; ++c) {
          const auto step = static_cast<int>(place[c]);
          const float gain = gains[c][step] + (gains[c][step + 1] - gains[c][step]) *
                                                  (place[c] - static_cast<float>(step));
          const GainMap::Channel& channel = map.channels[c];
          result.texel(x, y)[c] = static_cast<float>(std::max(
              (linear[colour[c]] + channel.base_offset) * gain - channel.result_offset, 0.0));
        }
      }
    }
  });
  base.levels.front() = std::move(result);
  base.stored.format += " with a gain map";
  base.stored.integer_range = 0;
  base.tags.colour.curve = linear_curve;
}

}  // namespace pbrbake
