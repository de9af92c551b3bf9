#include "filter/lights.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "core/option_ranges.h"
#include "core/parallel.h"
#include "filter/light_patch.h"
#include "shading/box.h"
#include "sphere/adjustment.h"
#include "sphere/statistics.h"

namespace pbrbake {
namespace {

// Peaks are looked for in cells of about this angle, in radians, and only in the brightest cells.
constexpr double peak_cell_angle = 0.03;
constexpr std::size_t most_peaks = 2048;
// A light gives at least this share of the irradiance that the sky without lights gives.
constexpr double least_share_of_sky = 0.01;
// A source up to this radius is always small enough. Wider ones, all together, may change a
// surface's irradiance by this share of the mean.
constexpr double small_radius_degrees = 3.2;
constexpr double most_error_of_wide_lights = 0.005;

struct Peak {
  double light = 0;
  int texel = 0;
};

/// The brightest texel of each cell, with the brightest cell's first.
std::vector<Peak> find_peaks(const SkyTexels& texels, const Context& context) {
  const Grid& grid = texels.grid();
  const int side = std::max(1, static_cast<int>(peak_cell_angle / grid.step_y()));
  const int height = grid.faces() * grid.height();
  const int columns = (grid.width() - 1) / side + 1;
  const int rows = (height - 1) / side + 1;
  std::vector<Peak> peaks(static_cast<std::size_t>(columns) * rows);
  parallel_for(context, rows, [&](int row, int /*worker*/) {
    std::vector<float> brightest(columns, -1);
    for (int y = row * side; y < std::min(height, (row + 1) * side); ++y) {
      const Grid::Line line = grid.row(y % grid.height() + 0.5);
      for (int column = 0; column < columns; ++column) {
        Peak& peak = peaks[static_cast<std::size_t>(row) * columns + column];
        double sum = 0;
        for (int x = column * side; x < std::min(grid.width(), (column + 1) * side); ++x) {
          const float brightness = texels.brightness(texels.number(x, y));
          sum += brightness;
          if (brightness <= brightest[column]) continue;
          brightest[column] = brightness;
          peak.texel = texels.number(x, y);
        }
        peak.light += sum * grid.density(grid.is_cube() ? grid.column(column * side) : line, line);
      }
    }
  });
  const auto kept = peaks.begin() + static_cast<std::ptrdiff_t>(std::min(peaks.size(), most_peaks));
  std::ranges::partial_sort(peaks, kept, {},
                            [](const Peak& peak) { return std::pair(-peak.light, peak.texel); });
  peaks.erase(kept, peaks.end());
  return peaks;
}

/// The local maximum above a texel.
int climb(const SkyTexels& texels, int texel) {
  for (int before = -1; before != texel;) {
    before = texel;
    for (const int next : texels.neighbours(before)) {
      if (texels.brightness(next) > texels.brightness(texel)) texel = next;
    }
  }
  return texel;
}

double strength_of(const LightPatch& patch) {
  return dot(to_vec3(patch.light.irradiance), {1, 1, 1}) / 3;
}

}  // namespace

std::vector<DirectionalLight> take_out_lights(Shape shape, Image& image, int count,
                                              const Context& context) {
  check_range("<extract-lights>", count, light_counts);
  if (count == 0) return {};
  const Statistics light = measure(shape, image, context);
  const double all = 4 * pi * (light.mean[0] + light.mean[1] + light.mean[2]) / 3;
  double sky = all;
  if (!std::isfinite(sky) || std::ranges::min(light.min) < 0) {
    fail(Fault::unsuitable_input,
         "lights cannot be taken from a source with negative or non-finite texels");
  }

  SkyTexels texels(shape, image);
  std::unordered_set<int> seen;
  std::vector<LightPatch> patches;
  for (const Peak& cell : find_peaks(texels, context)) {
    if (seen.contains(cell.texel)) continue;
    const int peak = climb(texels, cell.texel);
    if (seen.contains(peak) ||
        !(texels.brightness(peak) > least_light_contrast * sky_round(texels, peak)))
      continue;
    if (std::optional<LightPatch> patch = patch_at(texels, peak, seen)) {
      sky -= strength_of(*patch);
      patches.push_back(std::move(*patch));
    }
  }
  // An even sky gives a surface a quarter of its light.
  std::erase_if(patches, [&](const LightPatch& patch) {
    return strength_of(patch) < least_share_of_sky * sky / 4;
  });
  std::ranges::stable_sort(patches, std::greater(), strength_of);

  std::vector<DirectionalLight> lights;
  double allowed = most_error_of_wide_lights * all / 4;
  std::vector<std::string> too_wide;
  for (const LightPatch& patch : patches) {
    if (std::ssize(lights) == count) break;
    const double radius = std::numbers::sqrt2 * patch.rms_angle * 180 / pi;
    // A single direction errs most on a surface that it grazes, which sees half of the source. A
    // texel cannot show that its light is any smaller than itself.
    const double error = radius > std::max(small_radius_degrees, texels.grid().step_y() * 180 / pi)
                             ? strength_of(patch) * patch.rms_angle / pi
                             : 0;
    if (error > allowed) {
      too_wide.push_back(fmt::format("{:.1f}", radius));
      continue;
    }
    allowed -= error;
    for (const auto& [number, colour] : patch.texels) store3(colour, texels.values(number));
    lights.push_back(patch.light);
  }
  if (!too_wide.empty()) {
    warn(context, "light-too-wide",
         "bright sources that are too wide for a directional light stay in the sky.\nTheir radii "
         "in degrees: {}",
         fmt::join(too_wide, ", "));
  }
  return lights;
}

SkyAndLights extract_lights(Environment source, int count, const Context& context) {
  const Shape shape = source.shape();
  Image image = std::move(source).image();
  std::vector<DirectionalLight> lights = take_out_lights(shape, image, count, context);
  return {{shape, std::move(image)}, std::move(lights)};
}

std::vector<DirectionalLight> adjusted_lights(std::vector<DirectionalLight> lights,
                                              const Adjustment& adjustment) {
  check_adjustment(adjustment);
  const Mat3 turn = transposed(source_from_result(adjustment));
  for (DirectionalLight& light : lights) {
    light.direction = to_array(turn * to_vec3(light.direction));
    light.irradiance = to_array(to_vec3(light.irradiance) * maths::exp2(adjustment.exposure_stops));
  }
  return lights;
}

}  // namespace pbrbake
