#pragma once

#include <array>
#include <string>

#include "pbrbake/image.h"
#include "support/sanitizers.h"

namespace pbrbake::test {

/// sRGB codes, row by row.
inline constexpr std::array<std::array<int, 3>, 24> macbeth = {
    {{115, 82, 68},   {194, 150, 130}, {98, 122, 157}, {87, 108, 67},   {133, 128, 177},
     {103, 189, 170}, {214, 126, 44},  {80, 91, 166},  {193, 90, 99},   {94, 60, 108},
     {157, 188, 64},  {224, 163, 46},  {56, 61, 150},  {70, 148, 73},   {175, 54, 60},
     {231, 199, 31},  {187, 86, 149},  {8, 133, 161},  {243, 243, 242}, {200, 200, 200},
     {160, 160, 160}, {122, 122, 121}, {85, 85, 85},   {52, 52, 52}}};

/// How a chart is photographed, in a picture of 400×360.
struct Shot {
  double degrees = 0;
  /// Texels from patch to patch.
  double pitch = 30;
  /// Makes one side further away.
  double slant = 0;
  std::array<double, 2> middle = {200, 180};
  std::array<double, 3> exposure = {0.5, 0.6, 0.7};
  double flare = 0.01;
  /// The share of each channel that leaks into the next.
  double crosstalk = 0;
  double noise = 0;
  /// Whether the wall behind it has tiles. They look like many charts, so the search takes long.
  bool tiles = !with_address_sanitizer;

  /// Of a point in units of the pitch, from the first patch's centre.
  [[nodiscard]] std::array<double, 2> place(double column, double row) const;
};

/// Linear.
[[nodiscard]] Image chart_photograph(const Shot& shot);

/// The content of a DNG file from a Bayer sensor whose primaries are sRGB's.
[[nodiscard]] std::string camera_raw(const Image& linear);

}  // namespace pbrbake::test
