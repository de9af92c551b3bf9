// Light changes slowly over a surface and leaves its colour alone, while paint changes in steps or
// in colour too (Land and McCann's Retinex, 1971). So the picture is cut into cells, cells are
// joined into surfaces where they differ little, and each surface is searched for parts far below
// its own light.

#include "lint/shadows.h"

#include <utility>

#include "material/map_view.h"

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
};

Cell summarise(std::vector<AlbedoSample>& samples) {
  if (samples.empty()) return {};
  const auto middle = samples.begin() + std::ssize(samples) / 2;
  std::ranges::nth_element(samples, middle, {},
                           [](const AlbedoSample& one) { return luminance(one.rgb); });
  Float4 mean = splat(darkest);
  for (const AlbedoSample& sample : samples)
    mean += sample.rgb / static_cast<float>(samples.size());
  return {static_cast<int>(samples.size()),
          *middle,
          std::log(luminance(middle->rgb) + darkest),
          {std::log(mean[0] / mean[1]), std::log(mean[2] / mean[1])}};
}

bool has_colour_of(const Cell& a, const Cell& b, float tolerance) {
  return std::hypot(a.colour[0] - b.colour[0], a.colour[1] - b.colour[1]) < tolerance;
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

}  // namespace

Shadows find_shadows(const std::vector<AlbedoSample>& samples, Size grid) {
  std::vector<std::vector<AlbedoSample>> by_cell(std::size_t{cells_across} * cells_across);
  for (const AlbedoSample& sample : samples) {
    by_cell[sample.y * cells_across / grid.height * cells_across +
            sample.x * cells_across / grid.width]
        .push_back(sample);
  }
  std::vector<Cell> cells(by_cell.size());
  std::ranges::transform(by_cell, cells.begin(), summarise);

  Shadows shadows;
  // With fewer samples to a cell, grain would pass for fading.
  if (std::min(grid.width, grid.height) < 4 * cells_across) return shadows;
  float deepest = 0;
  for (int seed = 0; seed < std::ssize(cells); ++seed) {
    if (cells[seed].samples == 0) continue;
    std::vector<Cell> surface = take_surface(cells, seed);
    std::ranges::stable_sort(surface, {}, &Cell::light);
    const Cell& lit = surface[surface.size() * 85 / 100];
    for (const Cell& cell : surface) {
      const float depth = lit.light - cell.light;
      if (depth < -std::log(shadow_ratio) || !has_colour_of(cell, lit, 2 * most_colour_step))
        continue;
      shadows.share += cell.samples / static_cast<double>(samples.size());
      if (depth > deepest)
        std::tie(deepest, shadows.deepest, shadows.lit) =
            std::tuple(depth, cell.typical, luminance(lit.typical.rgb));
    }
  }
  return shadows;
}

}  // namespace pbrbake
