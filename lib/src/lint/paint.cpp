#include "lint/paint.h"

#include "shading/model.h"

namespace pbrbake {
namespace {

/// In L*. Neighbours on an even area differ by less than the first, and those across a step by more
/// than the second.
constexpr float most_grain = 4;
constexpr float least_step = 15;

/// L* on a grid, and NaN where there is no sample.
struct Tones {
  Size grid;
  std::vector<float> values = std::vector<float>(grid.texels(), NAN);
};

float tone_of(const AlbedoSample& sample) {
  return static_cast<float>(lightness(luminance(sample.rgb)));
}

/// Whether most neighbours are alike, and most of the change lies in steps.
bool is_terraced(const Tones& tones) {
  double pairs = 0;
  double alike = 0;
  double change = 0;
  double in_steps = 0;
  const std::size_t width = tones.grid.width;
  for (std::size_t at = 0; at + width < tones.values.size(); ++at) {
    for (const std::size_t next : {(at + 1) % width == 0 ? at + width : at + 1, at + width}) {
      const float difference = std::abs(tones.values[at] - tones.values[next]);
      if (std::isnan(difference)) continue;
      pairs += 1;
      alike += difference < most_grain ? 1 : 0;
      change += difference;
      in_steps += difference > least_step ? difference : 0;
    }
  }
  return alike > 0.6 * pairs && in_steps > 0.6 * change;
}

/// The median of each cell, in which the grain of a material is lost.
Tones coarse_tones(const std::vector<AlbedoSample>& samples, Size grid) {
  constexpr int across = 16;
  Tones tones{{across, across}};
  auto to = tones.values.begin();
  for (std::vector<AlbedoSample>& cell : by_cell(samples, grid, across)) {
    const auto middle = cell.begin() + std::ssize(cell) / 2;
    std::ranges::nth_element(cell, middle, {},
                             [](const AlbedoSample& one) { return luminance(one.rgb); });
    *to++ = cell.empty() ? NAN : tone_of(*middle);
  }
  return tones;
}

/// The mean of some samples, scaled to add up to 1.
Float4 hue_of(std::span<const AlbedoSample> samples) {
  Float4 sum{};
  // The floor keeps the noise in near-black from passing for a colour.
  for (const AlbedoSample& sample : samples) sum += sample.rgb + 0.005F;
  return sum / sum3(sum);
}

}  // namespace

bool is_paint(const std::vector<AlbedoSample>& samples, Size grid) {
  std::vector<AlbedoSample> sorted = samples;
  std::ranges::stable_sort(sorted, {}, [](const AlbedoSample& one) { return luminance(one.rgb); });
  const std::size_t tenth = sorted.size() / 10 + 1;
  const Float4 shift =
      hue_of(std::span(sorted).first(tenth)) - hue_of(std::span(sorted).last(tenth));
  if (dot3(shift, shift) > 0.25F * 0.25F) return true;
  // Two tones of one colour in even shares may as well be sun and shade.
  const auto tone_at = [&](std::size_t tenths) {
    return tone_of(sorted[sorted.size() * tenths / 10]);
  };
  if (tone_at(4) - tone_at(1) < most_grain && tone_at(9) - tone_at(6) < most_grain &&
      dot3(shift, shift) < 0.03F * 0.03F)
    return false;
  Tones fine{grid};
  for (const AlbedoSample& sample : samples)
    fine.values[static_cast<std::size_t>(sample.y) * grid.width + sample.x] = tone_of(sample);
  return is_terraced(fine) || is_terraced(coarse_tones(samples, grid));
}

}  // namespace pbrbake
