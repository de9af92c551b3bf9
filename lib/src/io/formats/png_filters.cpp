#include <array>
#include <cstring>
#include <utility>

#include "io/formats/formats.h"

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

/// The neighbour that is nearest to left + up − corner, in a form with few steps after `left`.
Texel paeth(Texel left, Texel up, Texel corner) {
  const Texel threshold = (corner + corner + corner - up) - left;
  const Texel low = left < up ? left : up;
  const Texel high = left < up ? up : left;
  return threshold > low ? (high > threshold ? corner : low) : high;
}

template <std::size_t step>
void store_texel(Texel texel, std::uint8_t* bytes) {
  const auto narrow = __builtin_convertvector(texel, EightBytes);
  std::memcpy(bytes, &narrow, step);
}

/// A filtered row, with its filter in its first byte, and where it goes. `to` may lie before `from`
/// and overlap it.
struct PngRow {
  const std::uint8_t* from;
  const std::uint8_t* above;
  std::uint8_t* to;
  std::size_t bytes;
};

template <std::size_t step>
void unfilter_row(PngRow row) {
  const int filter = *row.from++;
  const auto run = [=](auto predict) {
    Texel left{};
    Texel corner{};
    for (std::size_t at = 0; at < row.bytes; at += step) {
      const Texel up = load_texel(row.above + at);
      left = (load_texel(row.from + at) + predict(left, up, corner)) & 255;
      corner = up;
      store_texel<step>(left, row.to + at);
    }
  };
  if (filter == 0) std::memmove(row.to, row.from, row.bytes);
  if (filter == 1) run([](Texel left, Texel, Texel) { return left; });
  for (std::size_t at = 0; filter == 2 && at < row.bytes; ++at)
    row.to[at] = static_cast<std::uint8_t>(row.from[at] + row.above[at]);
  if (filter == 3) run([](Texel left, Texel up, Texel) { return (left + up) >> 1; });
  if (filter == 4) run(paeth);
}

/// Each texel has to wait for the one on its left, so the CPU is given several rows at once. All
/// have Paeth's filter. They follow each other, and none lies where any of them goes.
template <std::size_t step, std::size_t count>
void unfilter_paeth_rows(PngRow first) {
  std::array<Texel, count> left{};
  Texel above_left{};
  for (std::size_t at = 0; at < first.bytes; at += step) {
    Texel up = load_texel(first.above + at);
    Texel corner = std::exchange(above_left, up);
    for (std::size_t y = 0; y < count; ++y) {
      const Texel filtered = load_texel(first.from + y * (first.bytes + 1) + 1 + at);
      up = (filtered + paeth(left[y], up, corner)) & 255;
      corner = std::exchange(left[y], up);
      store_texel<step>(up, first.to + y * first.bytes + at);
    }
  }
}

template <std::size_t step>
bool unfilter_all(std::uint8_t* bytes, std::size_t row, std::size_t height) {
  constexpr std::array together = {unfilter_paeth_rows<step, 2>, unfilter_paeth_rows<step, 3>,
                                   unfilter_paeth_rows<step, 4>};
  const std::vector<std::uint8_t> zeros(row + sizeof(EightBytes));
  std::vector<std::uint8_t> copy;
  for (std::size_t y = 0; y < height;) {
    std::uint8_t* to = bytes + y * row;
    PngRow next = {to + y, y == 0 ? zeros.data() : to - row, to, row};
    if (*next.from > 4) return false;
    std::size_t count = 0;
    while (count <= together.size() && y + count < height && next.from[count * (row + 1)] == 4)
      ++count;
    if (count < 2) {
      unfilter_row<step>(next);
      ++y;
      continue;
    }
    copy.assign(next.from, next.from + count * (row + 1) + sizeof(EightBytes));
    next.from = copy.data();
    together[count - 2](next);
    y += count;
  }
  return true;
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
  constexpr std::array versions = {unfilter_all<1>, unfilter_all<2>, unfilter_all<3>,
                                   unfilter_all<4>, unfilter_all<5>, unfilter_all<6>,
                                   unfilter_all<7>, unfilter_all<8>};
  const std::size_t value_bytes = raster.depth == Raster::Depth::words ? 2 : 1;
  const std::size_t row = raster.row_values() * value_bytes;
  std::uint8_t* bytes = raster.data();
  if (!versions[raster.channels * value_bytes - 1](bytes, row, raster.height)) return false;
  for (std::size_t at = 0; value_bytes == 2 && at < row * raster.height; at += 2)
    std::swap(bytes[at], bytes[at + 1]);
  return true;
}

}  // namespace pbrbake
