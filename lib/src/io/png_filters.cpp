#include <array>
#include <cstring>
#include <utility>

#include "io/formats.h"

namespace pbrbake {
namespace {

/// The bytes of one texel, widened, and then whatever follows them.
using Texel = std::int16_t __attribute__((vector_size(16)));
using EightBytes = std::uint8_t __attribute__((vector_size(8)));

Texel load_texel(const std::uint8_t* bytes) {
  EightBytes narrow;
  std::memcpy(&narrow, bytes, sizeof narrow);
  return __builtin_convertvector(narrow, Texel);
}

Texel magnitude(Texel value) {
  return value > -value ? value : -value;
}

Texel paeth(Texel left, Texel up, Texel corner) {
  const Texel from_left = magnitude(up - corner);
  const Texel from_up = magnitude(left - corner);
  const Texel from_corner = magnitude(left + up - corner - corner);
  const Texel other = from_corner < from_up ? corner : up;
  return (from_corner < from_up ? from_corner : from_up) < from_left ? other : left;
}

/// `to` may lie before `from` and overlap it.
template <std::size_t step>
bool unfilter_row(const std::uint8_t* from, const std::uint8_t* above, std::uint8_t* to,
                  std::size_t bytes) {
  const int filter = *from++;
  const auto run = [=](auto predict) {
    Texel left{};
    Texel corner{};
    for (std::size_t at = 0; at < bytes; at += step) {
      const Texel up = load_texel(above + at);
      left = (load_texel(from + at) + predict(left, up, corner)) & 255;
      corner = up;
      const auto narrow = __builtin_convertvector(left, EightBytes);
      std::memcpy(to + at, &narrow, step);
    }
  };
  if (filter == 0) std::memmove(to, from, bytes);
  if (filter == 1) run([](Texel left, Texel, Texel) { return left; });
  if (filter == 2) run([](Texel, Texel up, Texel) { return up; });
  if (filter == 3) run([](Texel left, Texel up, Texel) { return (left + up) >> 1; });
  if (filter == 4) run([](Texel left, Texel up, Texel corner) { return paeth(left, up, corner); });
  return filter <= 4;
}

}  // namespace

// Each row has the filter that predicts a byte from the mean of its two neighbours.
std::string filtered_rows(const Raster& raster) {
  const std::size_t value_bytes = raster.depth == Raster::Depth::words ? 2 : 1;
  const std::size_t row = raster.row_values() * value_bytes;
  const std::size_t left = raster.channels * value_bytes;
  constexpr char average_filter = 3;
  std::string rows((row + 1) * raster.height, average_filter);
  const std::uint8_t* bytes = raster.data();
  for (int y = 0; y < raster.height; ++y, bytes += row) {
    char* to = &rows[y * (row + 1) + 1];
    for (std::size_t i = 0; i < row; ++i) {
      const int around = (i < left ? 0 : bytes[i - left]) + (y == 0 ? 0 : *(bytes + i - row));
      to[i ^ (value_bytes - 1)] = static_cast<char>(bytes[i] - around / 2);
    }
  }
  return rows;
}

bool unfilter_rows(const Raster& raster) {
  constexpr std::array versions = {unfilter_row<1>, unfilter_row<2>, unfilter_row<3>,
                                   unfilter_row<4>, unfilter_row<5>, unfilter_row<6>,
                                   unfilter_row<7>, unfilter_row<8>};
  const std::size_t value_bytes = raster.depth == Raster::Depth::words ? 2 : 1;
  const std::size_t row = raster.row_values() * value_bytes;
  std::uint8_t* bytes = raster.data();
  const std::vector<std::uint8_t> zeros(row + sizeof(EightBytes));
  for (std::size_t y = 0; std::cmp_less(y, raster.height); ++y) {
    std::uint8_t* to = bytes + y * row;
    if (!versions[raster.channels * value_bytes - 1](to + y, y == 0 ? zeros.data() : to - row, to,
                                                     row))
      return false;
  }
  for (std::size_t at = 0; value_bytes == 2 && at < row * raster.height; at += 2)
    std::swap(bytes[at], bytes[at + 1]);
  return true;
}

}  // namespace pbrbake
