#include <random>

#include "io/formats/formats.h"
#include "support/catch.h"

namespace pbrbake::test {
namespace {

/// As the PNG specification defines the five filters.
int predicted(int filter, int left, int up, int corner) {
  int nearest = left;
  for (const int other : {up, corner}) {
    const int estimate = left + up - corner;
    if (std::abs(estimate - other) < std::abs(estimate - nearest)) nearest = other;
  }
  return std::array{0, left, up, (left + up) / 2, nearest}[filter];
}

TEST_CASE("PNG rows are restored under any sequence of filters") {
  constexpr int width = 13;
  constexpr int height = 300;
  std::mt19937 random(1);
  for (int channels = 1; channels <= 4; ++channels) {
    const int row = width * channels;
    std::vector<std::uint8_t> plain(std::size_t{1} * row * height);
    // Few values make the ties that Paeth's filter must break in one order.
    for (std::uint8_t& byte : plain) byte = static_cast<std::uint8_t>(random() % 6 * 51);
    const auto at = [&](int x, int y) { return x < 0 || y < 0 ? 0 : plain[y * row + x]; };
    Raster raster = blank_raster(width + 1, height + 1, channels);
    std::tie(raster.width, raster.height) = std::pair(width, height);
    std::uint8_t* to = raster.data();
    for (int y = 0; y < height; ++y) {
      const int filter = std::min(static_cast<int>(random() % 12), 4);
      *to++ = static_cast<std::uint8_t>(filter);
      for (int x = 0; x < row; ++x) {
        *to++ =
            static_cast<std::uint8_t>(at(x, y) - predicted(filter, at(x - channels, y),
                                                           at(x, y - 1), at(x - channels, y - 1)));
      }
    }
    REQUIRE(unfilter_rows(raster));
    CHECK(std::equal(plain.begin(), plain.end(), raster.data()));
  }
}

}  // namespace
}  // namespace pbrbake::test
