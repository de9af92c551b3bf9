#include "lint/blends.h"

#include <cmath>

#include "lint/surface.h"

namespace pbrbake {
namespace {

constexpr int codes_per_bin = 8;
/// How far from a straight line a long slope may run, in codes. A noisy plateau runs further.
constexpr double most_detour = 25;

bool is_pure(std::uint8_t kind) {
  return kind == Kind::non_metal || kind == Kind::metal;
}

/// Takes the run of texels that starts here, and of which there can be `room`.
void judge_run(const std::uint8_t* codes, std::uint8_t* kinds, std::ptrdiff_t step, int room,
               int short_run) {
  std::array<int, 256 / codes_per_bin> bins{};
  int length = 0;
  for (; length < room && !is_pure(kinds[length * step]); ++length)
    ++bins[codes[length * step] / codes_per_bin];
  if (length == room || kinds[length * step] == kinds[-step]) return;
  for (int i = 0; i < length; ++i) {
    const int alike = bins[codes[i * step] / codes_per_bin];
    const double on_slope =
        std::lerp(1.0 * codes[-step], 1.0 * codes[length * step], (i + 1.0) / (length + 1));
    const bool follows =
        length <= 4 * short_run || std::abs(codes[i * step] - on_slope) < most_detour;
    if (follows && (alike <= short_run || 4 * alike <= length)) kinds[i * step] = Kind::blend;
  }
}

}  // namespace

void mark_blends(const Plane& codes, const Plane& kinds) {
  const auto [width, height] = kinds.size();
  const int short_run = std::max(3, std::max(width, height) / 256);
  for (int y = 0; y < height; ++y) {
    std::uint8_t* row = kinds.row(y);
    if (std::all_of(row, row + width, is_pure)) continue;
    for (int x = 0; x < width; ++x) {
      if (is_pure(row[x])) continue;
      if (x > 0 && is_pure(row[x - 1]))
        judge_run(codes.row(y) + x, row + x, 1, width - x, short_run);
      if (y > 0 && is_pure(row[x - width]))
        judge_run(codes.row(y) + x, row + x, width, height - y, short_run);
    }
  }
}

}  // namespace pbrbake
