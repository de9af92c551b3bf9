#include "trace/bright_patches.h"

#include "trace/scouts.h"
#include "trace/smooth_edges.h"

namespace pbrbake {
namespace {

constexpr int cells_in_level = 4096;
constexpr int scouts = 512;
constexpr int rays_of_a_scout = 128;
constexpr int direct_samples_of_a_scout = 8;
/// Only light above this many times the mean of what a scout
/// sees counts towards a patch.
constexpr float brightness_of_a_patch = 8;
/// Patches are not worth their rays if they give the scouts less than this share of their light.
constexpr double least_patch_share = 0.2;
constexpr float share_of_a_neighbour = 0.05F;

}  // namespace

BrightPatches::BrightPatches(const LevelGeometry& geometry, const DirectLight& direct_light)
    : geometry_(geometry) {
  if (!direct_light) return;
  const Scouts places(geometry);
  cell_area_ = places.area() / cells_in_level;
  if (!(cell_area_ > 0)) return;

  const auto glow_of = [&](const Hit& hit, Sequence& sequence) {
    return sum3(geometry.albedo(hit) * direct_light(hit, sequence));
  };
  Shares shares;
  for (int scout = 0; scout < scouts; ++scout) {
    const Hit from = places.at(scout, false);
    std::vector<std::pair<Hit, float>> seen;
    float mean = 0;
    for (int i = 0; i < rays_of_a_scout; ++i) {
      Sequence sequence(scout, i);
      const auto hit =
          geometry.trace(from.position, cosine_direction(from.normal, sequence.next()));
      if (i < direct_samples_of_a_scout)
        mean += sum3(direct_light(from, sequence)) / direct_samples_of_a_scout;
      if (!hit || geometry.is_black(*hit)) continue;
      const float glow = glow_of(*hit, sequence);
      mean += glow / rays_of_a_scout;
      // A second sample tells a bright place from a lucky first one.
      if (glow > 0) seen.emplace_back(*hit, std::min(glow, glow_of(*hit, sequence)));
    }
    for (const auto& [hit, glow] : seen) {
      const float excess = glow / mean - brightness_of_a_patch;
      if (excess > 0 && std::isfinite(excess))
        shares[cell_of(hit)] += excess / (scouts * rays_of_a_scout);
    }
  }
  for (const auto& [cell, share] : with_neighbours(shares)) {
    const int cuts = cuts_of(cell.face);
    cells_.push_back(cell);
    cuts_.push_back(cuts);
    sums_.push_back(share);
    areas_.push_back(static_cast<float>(area_of(geometry.corners(cell.face)) / (cuts * cuts)));
  }
  if (make_running_sums(sums_) < least_patch_share) cells_.clear();
}

// Scouts miss cells that a patch only grazes, and the few paths that met those would leave specks.
BrightPatches::Shares BrightPatches::with_neighbours(const Shares& shares) const {
  Shares spread;
  for (const auto& [cell, share] : shares) {
    const int cuts = cuts_of(cell.face);
    for (int i = 0; i < 9; ++i) {
      const int x = std::clamp(cell.index % cuts + i % 3 - 1, 0, cuts - 1);
      const int y = std::clamp(cell.index / cuts + i / 3 - 1, 0, cuts - 1);
      spread[{cell.face, cell.behind, y * cuts + x}] +=
          share * (i == 4 ? 1 - 8 * share_of_a_neighbour : share_of_a_neighbour);
    }
  }
  return spread;
}

int BrightPatches::cuts_of(Face face) const {
  const double area = area_of(geometry_.corners(face));
  return 1 + static_cast<int>(std::sqrt(std::min(area / cell_area_, 1.0 * cells_in_level)));
}

// The cells are a grid over the numbers that `on_triangle` takes.
BrightPatches::Cell BrightPatches::cell_of(const Hit& hit) const {
  const int cuts = cuts_of(hit.face);
  const auto step = [cuts](float place) {
    return std::min(static_cast<int>(unit(place) * static_cast<float>(cuts)), cuts - 1);
  };
  const float root = std::max(hit.u + hit.v, 1e-12F);
  return {hit.face, hit.from_behind, step(hit.v / root) * cuts + step(root * root)};
}

BrightPatches::Sample BrightPatches::sample(Float4 position, RandomPair random) const {
  const std::size_t index = pick(sums_, random[0]);
  const Cell& cell = cells_[index];
  const int cuts = cuts_[index];
  const auto within = [cuts](int step, float place) {
    return (static_cast<float>(step) + place) / static_cast<float>(cuts);
  };
  const auto [u, v] =
      on_triangle({within(cell.index % cuts, random[0]), within(cell.index / cuts, random[1])});
  Hit hit = geometry_.hit_at({cell.face, u, v}, cell.behind);
  const Float4 step = hit.position - position;
  hit.distance = std::sqrt(dot3(step, step));
  const Float4 direction = step / hit.distance;
  const float cosine = -dot3(hit.normal, direction);
  if (!(cosine > 1e-6F)) return {};
  return {hit, direction, chance_of(sums_, index) * dot3(step, step) / (areas_[index] * cosine)};
}

float BrightPatches::density(const Hit& hit, Float4 ray) const {
  if (empty()) return 0;
  const Cell cell = cell_of(hit);
  const auto found = std::ranges::lower_bound(cells_, cell);
  if (found == cells_.end() || *found != cell) return 0;
  const auto index = static_cast<std::size_t>(found - cells_.begin());
  return chance_of(sums_, index) * hit.distance * hit.distance /
         (areas_[index] * std::max(-dot3(hit.normal, ray), 1e-6F));
}

}  // namespace pbrbake
