// Light changes slowly over a surface and leaves its colour alone, while paint changes in steps or
// in colour too (Land and McCann's Retinex, 1971). So the picture is cut into cells, cells are
// joined into surfaces where they differ little, and each surface is searched for parts far below
// its own light.

#include "lint/shadows.h"

#include <utility>

#include "core/maths.h"
#include "shading/model.h"

namespace pbrbake {
namespace {

constexpr int cells_across = 32;
/// The most that neighbours on one surface differ, as natural logarithms of ratios.
constexpr float most_light_step = 0.35F;
constexpr float most_colour_step = 0.1F;
/// Keeps the logarithms of near-black from being noise.
constexpr float darkest = 0.003F;

struct Cell {
  int samples = 0;
  /// The sample of median luminance, with the cell's mean colour: cracks and specks change neither
  /// much.
  AlbedoSample typical;
  float light = 0;
  std::array<float, 2> colour{};
  /// The logarithm of the ratio of its quartiles, which light does not change.
  float grain = 0;
};

float light_of(const AlbedoSample& sample) {
  return maths::log(luminance(sample.rgb) + darkest);
}

Cell summarise(std::vector<AlbedoSample>& samples) {
  if (samples.empty()) return {};
  std::ranges::stable_sort(samples, {}, [](const AlbedoSample& one) { return luminance(one.rgb); });
  const std::size_t count = samples.size();
  Float4 mean = splat(darkest);
  for (const AlbedoSample& sample : samples) mean += sample.rgb / static_cast<float>(count);
  return {static_cast<int>(count),
          samples[count / 2],
          light_of(samples[count / 2]),
          {maths::log(mean[0] / mean[1]), maths::log(mean[2] / mean[1])},
          light_of(samples[count * 3 / 4]) - light_of(samples[count / 4])};
}

bool has_colour_of(const Cell& a, const Cell& b, float tolerance) {
  return maths::hypot(a.colour[0] - b.colour[0], a.colour[1] - b.colour[1]) < tolerance;
}

/// The cells that can be reached from `seed` in small steps. They are struck out of `cells`.
std::vector<Cell> take_surface(std::vector<Cell>& cells, int seed) {
  std::vector<Cell> surface = {std::exchange(cells[seed], {})};
  std::vector<int> places = {seed};
  for (std::size_t i = 0; i < places.size(); ++i) {
    for (const auto [dx, dy] : {std::array{-1, 0}, {1, 0}, {0, -1}, {0, 1}}) {
      const int x = places[i] % cells_across + dx;
      const int y = places[i] / cells_across + dy;
      if (x < 0 || y < 0 || x >= cells_across || y >= cells_across) continue;
      Cell& next = cells[y * cells_across + x];
      if (next.samples == 0 || std::abs(next.light - surface[i].light) > most_light_step ||
          !has_colour_of(next, surface[i], most_colour_step))
        continue;
      surface.push_back(std::exchange(next, {}));
      places.push_back(y * cells_across + x);
    }
  }
  return surface;
}

/// Cells from dark to light.
struct Patch {
  std::vector<Cell> cells;
  float grain = 0;

  explicit Patch(std::vector<Cell> taken) : cells(std::move(taken)) {
    std::ranges::stable_sort(cells, {}, &Cell::grain);
    grain = cells[cells.size() / 2].grain;
    std::ranges::stable_sort(cells, {}, &Cell::light);
  }
  [[nodiscard]] const Cell& lit() const { return cells[cells.size() * 85 / 100]; }
};

/// Whether two large patches look like one material on either side of a hard shadow's edge.
bool are_one_surface(const Patch& a, const Patch& b) {
  constexpr std::size_t least_cells = cells_across * cells_across / 10;
  constexpr float least_grain = 0.1F;
  return std::min(a.cells.size(), b.cells.size()) >= least_cells &&
         has_colour_of(a.lit(), b.lit(), most_colour_step) &&
         std::min(a.grain, b.grain) > std::max(least_grain, 0.5F * std::max(a.grain, b.grain));
}

bool has_many_surfaces(const std::vector<Patch>& patches) {
  const auto is_large = [](const Patch& patch) {
    return patch.cells.size() >= cells_across * cells_across / 40;
  };
  return std::ranges::count_if(patches, is_large) >= 4;
}

std::vector<Patch> patches_of(const std::vector<AlbedoSample>& samples, Size grid) {
  // With fewer samples to a cell, grain would pass for fading.
  if (std::min(grid.width, grid.height) < 4 * cells_across) return {};
  std::vector<Cell> cells;
  for (std::vector<AlbedoSample>& cell : by_cell(samples, grid, cells_across))
    cells.push_back(summarise(cell));
  std::vector<Patch> patches;
  for (int seed = 0; seed < std::ssize(cells); ++seed) {
    if (cells[seed].samples > 0) patches.emplace_back(take_surface(cells, seed));
  }
  return patches;
}

}  // namespace

std::vector<std::vector<AlbedoSample>> by_cell(const std::vector<AlbedoSample>& samples, Size grid,
                                               int across) {
  std::vector<std::vector<AlbedoSample>> cells(static_cast<std::size_t>(across) * across);
  for (const AlbedoSample& sample : samples) {
    cells[sample.y * across / grid.height * across + sample.x * across / grid.width].push_back(
        sample);
  }
  return cells;
}

Shadows find_shadows(const std::vector<AlbedoSample>& samples, Size grid) {
  const std::vector<Patch> patches = patches_of(samples, grid);
  // Between the parts of an atlas, an edge is no shadow's.
  const bool parts = has_many_surfaces(patches);
  Shadows shadows{.places = Plane({cells_across, cells_across})};
  float deepest = 0;
  for (const Patch& patch : patches) {
    const Cell* lit = &patch.lit();
    for (const Patch& other : patches) {
      if (!parts && are_one_surface(patch, other) && other.lit().light > lit->light)
        lit = &other.lit();
    }
    for (const Cell& cell : patch.cells) {
      const float depth = lit->light - cell.light;
      if (depth < -maths::log(shadow_ratio) || !has_colour_of(cell, *lit, 2 * most_colour_step))
        continue;
      shadows.share += cell.samples / static_cast<double>(samples.size());
      shadows.places.row(cell.typical.y * cells_across /
                         grid.height)[cell.typical.x * cells_across / grid.width] = 1;
      if (depth > deepest) {
        std::tie(deepest, shadows.deepest, shadows.lit) =
            std::tuple(depth, cell.typical, luminance(lit->typical.rgb));
      }
    }
  }
  return shadows;
}

bool is_atlas(const std::vector<AlbedoSample>& samples, Size grid) {
  return 10 * samples.size() < 8 * grid.texels() || has_many_surfaces(patches_of(samples, grid));
}

Shadows find_baked_occlusion(const std::vector<AlbedoSample>& samples, Size grid,
                             const Plane& occlusion) {
  constexpr int occluded_below = 180;
  constexpr double least_share = 0.03;
  /// The mean logarithms of the albedo and of the occlusion.
  struct Side {
    double count = 0;
    double light = 0;
    double open = 0;
  };
  Side lit;
  Side occluded;
  Shadows shadows{.deepest = {splat(1)}, .places = Plane(grid)};
  for (const AlbedoSample& sample : samples) {
    const int code = occlusion.at(grid, sample.x, sample.y);
    if (code < 32) continue;  // Mostly padding, and faces that are never seen.
    Side& side = code < occluded_below ? occluded : lit;
    side = {side.count + 1, side.light + light_of(sample), side.open + maths::log(code)};
    shadows.places.row(sample.y)[sample.x] = &side == &occluded ? 1 : 0;
    if (&side == &occluded && luminance(sample.rgb) < luminance(shadows.deepest.rgb))
      shadows.deepest = sample;
  }
  if (std::min(lit.count, occluded.count) < least_share * static_cast<double>(samples.size()))
    return {};
  const double depth = lit.light / lit.count - occluded.light / occluded.count;
  if (depth <
      std::max(-maths::log(shadow_ratio), lit.open / lit.count - occluded.open / occluded.count))
    return {};
  shadows.share = occluded.count / static_cast<double>(samples.size());
  shadows.lit = maths::exp(lit.light / lit.count) - darkest;
  return shadows;
}

}  // namespace pbrbake
