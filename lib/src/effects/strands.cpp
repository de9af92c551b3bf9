#include <algorithm>

#include "codec/coverage.h"
#include "core/maths.h"
#include "core/option_ranges.h"
#include "core/parallel.h"
#include "core/seeded.h"
#include "core/vector.h"
#include "effects/hair_strips.h"
#include "pbrbake/hair.h"

namespace pbrbake {
namespace {

constexpr int texels_for_a_hair = 4;

/// It keeps to a lane of its own, whose width is 1.
struct Strand {
  double width;
  /// As a share of the texture's height.
  double length;
  double waves;
  double phase;
  double shade;
};

Image drawn_strands(const StrandPattern& pattern, const Context& context) {
  Seeded random(pattern.seed);
  std::vector<Strand> strands(pattern.hairs);
  for (Strand& strand : strands) {
    strand = {0.45 + 0.25 * random(), 1 - 0.35 * random(), 0.5 + 1.5 * random(), random(),
              0.5 + 0.5 * random()};
  }
  const double lane_texels = 1.0 * pattern.size / pattern.hairs;
  Image image(pattern.size, pattern.size, 4);
  parallel_texels(context, pattern.size, pattern.size, [&](int x, int y) {
    const double across = (x + 0.5) / lane_texels;
    const double lane = std::floor(across);
    const Strand& strand = strands[static_cast<std::size_t>(lane)];
    const double along = (y + 0.5) / pattern.size;
    const double width = strand.width * std::clamp(4 * (1 - along / strand.length), 0.0, 1.0);
    const double sway = maths::sin(2 * pi * (strand.waves * along + strand.phase));
    const double off = across - lane - 0.5 - 0.4 * (1 - strand.width) * sway;
    const double covered = std::min((off + width / 2) * lane_texels, 0.5) -
                           std::max((off - width / 2) * lane_texels, -0.5);
    std::fill_n(image.texel(x, y), 3, static_cast<float>(strand.shade));
    image.texel(x, y)[3] = static_cast<float>(std::max(covered, 0.0));
  });
  return image;
}

/// A plain mip's mean alpha is the share that hairs cover. Keeping that for the whole level would
/// fill in the roots and drop the tips, so each row keeps its own and hands on what rounding left.
void keep_coverage_of_rows(Image& level) {
  Image row(level.width(), 1, 4);
  double owed = 0;
  for (int y = 0; y < level.height(); ++y) {
    std::copy_n(level.texel(0, y), row.values().size(), row.values().begin());
    for (int x = 0; x < row.width(); ++x) owed += 1.0 * row.texel(x, 0)[3] / row.width();
    row = with_coverage(std::move(row), strand_cutoff, owed, 0.25F);
    owed -= coverage(row, strand_cutoff);
    std::ranges::copy(row.values(), level.texel(0, y));
  }
}

}  // namespace

Texture strand_texture(const StrandPattern& pattern, const Context& context) {
  check_range("<size>", pattern.size, strand_sizes);
  check_range("<hairs>", pattern.hairs, hair_counts);
  if (pattern.size < texels_for_a_hair * pattern.hairs) {
    fail(Fault::bad_option,
         "<size> is {}, but {} hairs need at least {}.\nRaise it, or lower <hairs>.", pattern.size,
         pattern.hairs, texels_for_a_hair * pattern.hairs);
  }
  Texture texture = with_mips({.levels = {drawn_strands(pattern, context)}}, {}, context);
  for (Image& level : std::span(texture.levels).subspan(1)) keep_coverage_of_rows(level);
  return texture;
}

}  // namespace pbrbake
