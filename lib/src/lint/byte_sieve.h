#pragma once

#include "lint/range.h"

namespace pbrbake {

/// Finds the texels that may be out of a range in a map of bytes, without making the others linear.
class ByteSieve {
 public:
  /// A measure from `low` to `high` is in range.
  ByteSieve(const Range& range, float low, float high);

  /// It needs a whole picture of bytes at the size of the range's kinds, and no negative factor.
  [[nodiscard]] bool applies() const { return applies_; }

  /// Calls `check(x, measure)` from left to right, at least for each fault in a row.
  template <typename Check>
  void for_each_suspect(int y, Check check) const {
    const Raster& raster = *range_.view->raster;
    const std::size_t channels = raster.channels;
    const std::uint8_t* row = raster.data() + y * raster.row_values();
    for (int first = 0; first < raster.width; first += run) {
      const int count = std::min(run, raster.width - first);
      const std::uint8_t* texel = row + first * channels;
      if (is_clear({range_.kinds.row(y) + first, std::size_t{1} * count},
                   {texel, count * channels}))
        continue;
      for (int x = first; x < first + count; ++x, texel += channels) {
        const float red = shares_[0][texel[places_[0]]];
        const float green = shares_[1][texel[places_[1]]];
        const float blue = shares_[2][texel[places_[2]]];
        check(x, range_.by_luminance ? red + green + blue : std::max({red, green, blue}));
      }
    }
  }

 private:
  static constexpr int run = 64;

  /// Whether a run has no texel of the range's kind, or only codes that are safe.
  [[nodiscard]] bool is_clear(std::span<const std::uint8_t> kinds,
                              std::span<const std::uint8_t> codes) const;

  const Range& range_;
  bool applies_ = false;
  /// Where a texel keeps each channel, and what each code of it adds to the measure.
  std::array<int, 3> places_{};
  std::array<std::array<float, 256>, 3> shares_{};
  /// A texel whose channels all lie within these codes is in range.
  int least_safe_ = 256;
  int most_safe_ = -1;
  /// 255 for each byte of a run that is no channel of the map's, and otherwise 0.
  std::array<std::uint8_t, std::size_t{4} * run> ignored_{};
};

}  // namespace pbrbake
