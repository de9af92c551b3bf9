// A chart is found as flat squares on a lattice. Its colours then say which way up it is and where
// on the lattice it lies, and whether it is a chart at all.

#include "material/macbeth_chart.h"

#include <algorithm>

#include "core/colour.h"
#include "core/linear_system.h"
#include "core/parallel.h"
#include "core/report.h"
#include "pbrbake/texture.h"

namespace pbrbake {
namespace {

/// The right placement of a real chart has more than 0.9, and a wrong one less than 0.5.
constexpr double least_likeness = 0.75;
constexpr std::size_t least_patches = 12;

class Correlation {
 public:
  void add(double a, double b) {
    sums_ = {sums_[0] + 1,     sums_[1] + a,     sums_[2] + b,
             sums_[3] + a * a, sums_[4] + b * b, sums_[5] + a * b};
  }
  [[nodiscard]] double value() const {
    const auto [n, a, b, aa, bb, ab] = sums_;
    return (n * ab - a * b) / std::sqrt(std::max((n * aa - a * a) * (n * bb - b * b), 1e-20));
  }

 private:
  std::array<double, 6> sums_{};
};

/// False if any of the `across`² texels lies outside the picture.
[[gnu::always_inline]] inline bool sample_patch(const Image& photograph, const Homography& place,
                                                int patch, int across, std::span<Float4> texels) {
  const int row = patch / macbeth_columns;
  const int column = patch % macbeth_columns;
  const auto offset = [&](int step) { return sample_reach * (2.0 * step / (across - 1) - 1); };
  for (int j = 0; j < across; ++j) {
    for (int i = 0; i < across; ++i) {
      const auto [x, y] = place({column + offset(i), row + offset(j)});
      if (!(x >= 0 && y >= 0 && x < photograph.width() && y < photograph.height())) return false;
      texels[j * across + i] = load_rgba(photograph, static_cast<int>(x), static_cast<int>(y));
    }
  }
  return true;
}

/// The least of three correlations with the chart, which exposure and white balance leave alone: of
/// lightness, red against green, and blue against yellow. Patches that are not even lower it.
MacbethPlace judge(const Image& photograph, const Homography& place) {
  std::vector<std::pair<Float4, Float4>> seen;
  seen.reserve(macbeth_patches);
  std::array<Float4, 2> totals{};
  float unevenness = 0;
  for (int patch = 0; patch < macbeth_patches; ++patch) {
    std::array<Float4, 9> texels;
    if (!sample_patch(photograph, place, patch, 3, texels)) continue;
    Float4 mean{};
    for (Float4& texel : texels) {
      texel = sqrt4(max4(texel, Float4{}));
      mean += texel / 9;
    }
    for (const Float4 texel : texels) unevenness += sum3(abs4(texel - mean)) / 9;
    const auto [red, green, blue] = macbeth_colours[patch].srgb;
    seen.emplace_back(mean, __builtin_convertvector(Int4{red, green, blue, 0}, Float4));
    totals = {totals[0] + seen.back().first, totals[1] + seen.back().second};
  }
  if (seen.size() < least_patches || !(-max3(-totals[0]) > 0)) return {place};
  for (auto& [found, expected] : seen) {
    found /= totals[0];
    expected /= totals[1];
  }
  double likeness = 1;
  for (const Float4 axis : {Float4{1, 2, 1, 0}, Float4{1, -1, 0, 0}, Float4{-1, -1, 2, 0}}) {
    Correlation correlation;
    for (const auto& [found, expected] : seen)
      correlation.add(dot3(found, axis), dot3(expected, axis));
    likeness = std::min(likeness, correlation.value());
  }
  return {place, likeness - unevenness / sum3(totals[0]), seen.size() < macbeth_patches};
}

/// Tries the chart in each turn and reflection, with its first patch at `origin` on the lattice.
void try_placements(const Image& photograph, const PointPairs& lattice, Point2 origin,
                    MacbethPlace& best) {
  PointPairs pairs;
  for (int symmetry = 0; symmetry < 8; ++symmetry) {
    pairs.clear();
    for (const auto& [at, centre] : lattice) {
      Point2 cell = {(at[0] - origin[0]) * ((symmetry & 1) != 0 ? -1 : 1),
                     (at[1] - origin[1]) * ((symmetry & 2) != 0 ? -1 : 1)};
      if (symmetry >= 4) std::swap(cell[0], cell[1]);
      if (cell[0] >= 0 && cell[1] >= 0 && cell[0] < macbeth_columns && cell[1] < macbeth_rows)
        pairs.push_back({cell, centre});
    }
    const auto place = pairs.size() >= 8 ? Homography::through(pairs) : std::nullopt;
    if (!place) continue;
    MacbethPlace found = judge(photograph, *place);
    // Of placements that look alike, the one that rests on more squares is the more exact.
    found.likeness -= 0.002 * static_cast<double>(macbeth_patches - pairs.size());
    if (found.likeness > best.likeness) best = found;
  }
}

Homography accepted(const MacbethPlace& best, std::string_view if_not_found) {
  if (best.likeness < least_likeness)
    fail(Fault::unsuitable_input, "{}", format_marked(if_not_found));
  if (best.cut_off) {
    fail(Fault::unsuitable_input,
         "the chart is cut off by the edge of the photograph.\nAll 24 patches must show.");
  }
  return best.place;
}

}  // namespace

std::optional<Homography> Homography::through(const PointPairs& pairs) {
  // About the first point, so that the equations keep their digits.
  const Point2 origin = pairs.front()[1];
  LeastSquares<8> system;
  for (const auto& [from, to] : pairs) {
    const auto [u, v] = from;
    const double x = to[0] - origin[0];
    const double y = to[1] - origin[1];
    system.add({u, v, 1, 0, 0, 0, -u * x, -v * x}, x);
    system.add({0, 0, 0, u, v, 1, -u * y, -v * y}, y);
  }
  const auto solved = system.solve();
  if (!solved) return std::nullopt;
  Homography result;
  result.h_ = *solved;
  for (int i = 0; i < 6; ++i)
    result.h_[i] += origin[i / 3] * (i % 3 == 2 ? 1 : result.h_[6 + i % 3]);
  return result;
}

std::vector<Float4> patch_texels(const Image& photograph, const Homography& place, int patch,
                                 int across) {
  std::vector<Float4> texels(static_cast<std::size_t>(across) * across);
  if (!sample_patch(photograph, place, patch, across, texels)) texels.clear();
  return texels;
}

Homography find_macbeth_chart(const Image& photograph, const Context& context) {
  // Halving takes out noise, and there is a size at which the gaps between patches still show.
  const Texture sizes = with_mips({.levels = {photograph}}, {}, context);
  std::vector<std::pair<const Image*, float>> attempts;
  for (const Image& level : sizes.levels) {
    const int longest = std::max(level.width(), level.height());
    for (const float tolerance : {0.02F, 0.05F, 0.1F}) {
      if (longest <= 3200 && longest >= 48) attempts.emplace_back(&level, tolerance);
    }
  }
  std::vector<MacbethPlace> bests(attempts.size() + 1);
  parallel_for(context, static_cast<int>(attempts.size()), [&](int task, int /*worker*/) {
    const auto& [level, tolerance] = attempts[task];
    for (PointPairs& lattice : find_lattices(*level, tolerance)) {
      for (auto& [at, centre] : lattice) {
        centre = {centre[0] * photograph.width() / level->width(),
                  centre[1] * photograph.height() / level->height()};
      }
      for (int y = 1 - macbeth_columns; y < macbeth_columns; ++y) {
        for (int x = 1 - macbeth_columns; x < macbeth_columns; ++x)
          try_placements(photograph, lattice, {1.0 * x, 1.0 * y}, bests[task]);
      }
    }
  });
  return accepted(std::ranges::max(bests, {}, &MacbethPlace::likeness),
                  "no Macbeth chart was found.\nIf there is one, give its <corners>.");
}

Homography macbeth_chart_within(const Image& photograph, const std::array<Point2, 4>& corners) {
  MacbethPlace best;
  // How far the corners lie beyond the centres of the corner patches.
  for (const double margin : {0.5, 0.0, 0.65, 0.8, 1.0}) {
    const std::array<Point2, 4> cells = {{{-margin, -margin},
                                          {5 + margin, -margin},
                                          {5 + margin, 3 + margin},
                                          {-margin, 3 + margin}}};
    for (int symmetry = 0; symmetry < 8; ++symmetry) {
      PointPairs pairs;
      for (int i = 0; i < 4; ++i)
        pairs.push_back({cells[i], corners[(symmetry + (symmetry < 4 ? i : 4 - i)) % 4]});
      const auto place = Homography::through(pairs);
      if (const MacbethPlace found = place ? judge(photograph, *place) : MacbethPlace{};
          found.likeness > best.likeness + 0.002)
        best = found;
    }
  }
  return accepted(best,
                  "what lies within <corners> does not look like a Macbeth chart.\nGive x,y of its "
                  "four corners, going round it.");
}

}  // namespace pbrbake
