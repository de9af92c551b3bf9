// A light's region grows from its peak as water would fill the sky turned upside down: always into
// the brightest texel that touches it. It stops where the rest is plain sky or adds nothing that
// matters, so a sharp disc is taken exactly, and a sun leaves most of its glow.
//
// The sky under the region is interpolated from its rim with weights of one over the squared
// distance. For a disc that is Poisson's integral, which is the smoothest surface that meets the
// rim.

#include "filter/light_patch.h"

#include <algorithm>
#include <numbers>
#include <queue>

#include "shading/box.h"

namespace pbrbake {
namespace {

// No texel of a light is further than this from its peak, in radians, unless texels are so large
// that `least_reach_texels` of them are.
constexpr double light_reach = 0.21;
constexpr double least_reach_texels = 1.5;
// A texel below this multiple of the sky further off is sky itself.
constexpr float sky_margin = 1.5F;
// Growth ends when the light under the region's level is this share of all its light.
constexpr double least_gain = 0.003;
// The radius is that of this share of the light, so that a faint glow does not widen it.
constexpr double core_share = 0.9;
constexpr std::size_t most_rim_samples = 256;

double reach_on(const Grid& grid) {
  return std::max(light_reach, least_reach_texels * std::max(grid.step_x(), grid.step_y()));
}

/// The texels that touch `region`, and are not in `known`. They are added to it.
std::vector<int> next_ring(const SkyTexels& texels, std::span<const int> region,
                           std::unordered_set<int>& known) {
  std::vector<int> ring;
  for (const int texel : region) {
    for (const int next : texels.neighbours(texel)) {
      if (known.insert(next).second) ring.push_back(next);
    }
  }
  return ring;
}

/// All texels above some level that are joined to the peak. Empty if they are no light.
std::vector<int> bright_region(SkyTexels& texels, int peak, std::unordered_set<int>& seen) {
  const Vec3 middle = texels.direction(peak);
  const double reach = reach_on(texels.grid());
  const float sky = sky_margin * sky_round(texels, peak);
  std::priority_queue<std::pair<float, int>> shore;
  std::unordered_set<int> known = {peak};
  shore.emplace(texels.brightness(peak), peak);
  std::vector<int> region;
  float level = HUGE_VALF;
  double light = 0;
  double area = 0;
  // The last time that the shore was all below the level, and the region stood out from it.
  std::size_t whole = 0;
  while (!shore.empty()) {
    const auto [brightness, texel] = shore.top();
    shore.pop();
    if (brightness < level && !region.empty()) {
      if (light >= least_light_contrast / 2 * brightness * area) whole = region.size();
      if (brightness <= sky || brightness * area < least_gain * light) break;
    }
    if (length(texels.direction(texel) - middle) > reach || !seen.insert(texel).second) break;
    level = std::min(level, brightness);
    light += brightness * texels.solid_angle(texel);
    area += texels.solid_angle(texel);
    region.push_back(texel);
    for (const int next : next_ring(texels, {&texel, 1}, known))
      shore.emplace(texels.brightness(next), next);
  }
  // What was looked at beyond the region may still belong to another light.
  for (std::size_t i = whole; i < region.size() && whole > 0; ++i) seen.erase(region[i]);
  region.resize(whole);
  return region;
}

struct RimSample {
  Vec3 direction;
  Vec3 colour;
  double weight;
};

/// Leaves out what is dark, such as a branch or the ground, and what is part of another light.
std::vector<RimSample> sample_rim(SkyTexels& texels, std::vector<int> rim) {
  std::vector<float> values(rim.size());
  std::ranges::transform(rim, values.begin(), [&](int texel) { return texels.brightness(texel); });
  std::ranges::sort(values);
  const float usual = values[2 * values.size() / 3];
  std::erase_if(rim, [&](int texel) {
    return texels.brightness(texel) < usual / 4 || texels.brightness(texel) > usual * 4;
  });
  std::ranges::sort(rim);
  std::vector<RimSample> samples;
  const std::size_t count = std::min(rim.size(), most_rim_samples);
  for (std::size_t i = 0; i < count; ++i) {
    // One from each stretch, at a place that never lines up with the rows.
    const double place =
        static_cast<double>(i) + std::fmod(static_cast<double>(i) * std::numbers::phi, 1);
    const int texel =
        rim[count == rim.size() ? i
                                : static_cast<std::size_t>(place * static_cast<double>(rim.size()) /
                                                           most_rim_samples)];
    const float* rgb = texels.values(texel);
    samples.push_back(
        {texels.direction(texel), {rgb[0], rgb[1], rgb[2]}, texels.solid_angle(texel)});
  }
  return samples;
}

Float4 sky_under(Vec3 direction, std::span<const RimSample> rim) {
  Vec3 sum;
  double total = 0;
  for (const RimSample& sample : rim) {
    const Vec3 step = sample.direction - direction;
    const double weight = sample.weight / dot(step, step);
    sum = sum + sample.colour * weight;
    total += weight;
  }
  return to_float4(sum * (1 / total));
}

/// What one texel adds to a light.
struct LightShare {
  Vec3 direction;
  double weight;
  double spread;
};

/// Sets the radius and the RMS angle, once the direction is known.
void measure_width(std::vector<LightShare> shares, double total, LightPatch& patch) {
  const Vec3 middle = to_vec3(patch.light.direction);
  for (LightShare& share : shares)
    share.spread += dot(share.direction - middle, share.direction - middle);
  std::ranges::stable_sort(shares, {}, &LightShare::spread);
  double core = 0;
  double squares = 0;
  double all_squares = 0;
  for (const LightShare& share : shares) {
    all_squares += share.spread * share.weight;
    if (core >= core_share * total) continue;
    core += share.weight;
    squares += share.spread * share.weight;
  }
  patch.rms_angle = std::sqrt(all_squares / total);
  // Over the inner share s of an even disc, the mean squared angle is s·radius²/2.
  patch.light.angular_radius_degrees = std::sqrt(2 * squares * total) / core * 180 / pi;
}

}  // namespace

float sky_round(const SkyTexels& texels, int centre) {
  constexpr int count = 24;
  const Vec3 middle = texels.direction(centre);
  const Vec3 across =
      normalized(cross(middle, std::abs(middle.y) < 0.7 ? Vec3{0, 1, 0} : Vec3{1, 0, 0}));
  const Vec3 along = cross(middle, across);
  const double radius = 1.2 * reach_on(texels.grid());
  std::array<float, count> values{};
  for (int i = 0; i < count; ++i) {
    const double angle = 2 * pi * i / count;
    const auto [x, y] = texels.grid().texel_at(
        middle + (across * maths::cos(angle) + along * maths::sin(angle)) * radius);
    values.at(i) = texels.brightness(texels.number(x, y));
  }
  // On the horizon, half of the ring is ground.
  std::ranges::sort(values);
  return values[2 * count / 3];
}

std::optional<LightPatch> patch_at(SkyTexels& texels, int peak, std::unordered_set<int>& seen) {
  std::vector<int> region = bright_region(texels, peak, seen);
  if (region.empty()) return std::nullopt;
  // The next ring may hold a last trace of the light, so the sky is read from the one after it.
  std::unordered_set<int> known(region.begin(), region.end());
  std::vector<int> fringe = next_ring(texels, region, known);
  const std::vector<int> rim = next_ring(texels, fringe, known);
  if (rim.empty()) return std::nullopt;
  std::erase_if(fringe, [&](int texel) { return !seen.insert(texel).second; });
  std::ranges::copy(fringe, std::back_inserter(region));
  const std::vector<RimSample> samples = sample_rim(texels, rim);

  LightPatch patch;
  Vec3 irradiance;
  Vec3 pull;
  std::vector<LightShare> shares;
  for (const int texel : region) {
    const Float4 before = load4(texels.values(texel));
    const Vec3 direction = texels.direction(texel);
    const Float4 sky = min4(before, sky_under(direction, samples));
    patch.texels.push_back({texel, sky});
    const Vec3 excess = Vec3{before[0] - sky[0], before[1] - sky[1], before[2] - sky[2]} *
                        texels.solid_angle(texel);
    const double weight = dot(excess, {1, 1, 1});
    irradiance = irradiance + excess;
    pull = pull + direction * weight;
    shares.push_back({direction, weight, texels.spread(texel)});
  }
  if (!(length(pull) > 0)) return std::nullopt;
  patch.light = {to_array(normalized(pull)), to_array(irradiance)};
  measure_width(std::move(shares), dot(irradiance, {1, 1, 1}), patch);
  return patch;
}

}  // namespace pbrbake
