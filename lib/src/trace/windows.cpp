// Scouts that see little of the sky are indoors. Their rays that get outdoors do so through holes
// in the walls that their other rays meet. So those rays are cut with the plane of each wall, and a
// cluster of cuts becomes a window if aiming at it would have found them much more often.

#include "trace/windows.h"

#include <map>

#include "core/maths.h"
#include "trace/scouts.h"

namespace pbrbake {
namespace {

constexpr int window_scouts = 768;
constexpr int rays_of_a_window_scout = 128;
constexpr int most_escapes_indoors = rays_of_a_window_scout / 4;
constexpr std::size_t most_wall_planes = 24;
/// A window must double the chance of the sky for as many scouts as this.
constexpr double least_window_gain = 8;

struct Escape {
  Float4 position;
  Float4 ray;
  float distance;
  float density;
  /// Those of one scout add up to 1.
  float weight;
};

struct WallPlane {
  Float4 position{};
  Float4 normal{};
  int hits = 0;
};

struct Survey {
  std::vector<Escape> escapes;
  std::vector<LevelGeometry::Hit> walls;
};

Survey survey_rooms(const LevelGeometry& geometry) {
  const Scouts places(geometry);
  Survey survey;
  for (int scout = 0; scout < window_scouts && places.area() > 0; ++scout) {
    const LevelGeometry::Hit from = places.at(scout, mixed_bits(scout) % 2 == 1);
    const Receiver receiver{from.position, from.normal, from.normal};
    Survey own;
    for (int i = 0; i < rays_of_a_window_scout && own.escapes.size() <= most_escapes_indoors; ++i) {
      const Float4 ray = receiver.random_direction(Sequence(scout, i).next());
      const std::optional<LevelGeometry::Hit> hit = geometry.trace(from.position, ray);
      const bool outdoors =
          !hit || !geometry.is_blocked(hit->position, Float4{0, 1, 0} + hit->normal / 2, HUGE_VALF);
      if (outdoors) {
        own.escapes.push_back(
            {from.position, ray, hit ? hit->distance : HUGE_VALF, receiver.density(ray), 0});
      }
      if (!outdoors && i % 4 == 0) own.walls.push_back(*hit);
    }
    if (own.escapes.empty() || own.escapes.size() > most_escapes_indoors) continue;
    for (Escape& escape : own.escapes) escape.weight = 1 / static_cast<float>(own.escapes.size());
    std::ranges::copy(own.escapes, std::back_inserter(survey.escapes));
    std::ranges::copy(own.walls, std::back_inserter(survey.walls));
  }
  return survey;
}

int cell_along(float place, float cell) {
  return static_cast<int>(std::floor(std::clamp(place / cell, -1e6F, 1e6F)));
}

std::vector<WallPlane> commonest_planes(std::span<const LevelGeometry::Hit> walls, float cell) {
  std::map<std::array<int, 4>, WallPlane> by_place;
  for (const LevelGeometry::Hit& hit : walls) {
    const Float4 n = hit.normal + 0.02F;
    WallPlane& plane =
        by_place[{cell_along(n[0], 0.05F), cell_along(n[1], 0.05F), cell_along(n[2], 0.05F),
                  cell_along(dot3(hit.normal, hit.position), cell / 4)}];
    plane = {hit.position, hit.normal, plane.hits + 1};
  }
  std::vector<WallPlane> planes;
  planes.reserve(by_place.size());
  for (const auto& [place, plane] : by_place) planes.push_back(plane);
  std::ranges::stable_sort(planes, std::greater(), &WallPlane::hits);
  planes.resize(std::min(planes.size(), most_wall_planes));
  return planes;
}

/// Adds a rectangle round each cluster of the points where the rays cross a plane.
void add_clusters(const WallPlane& plane, std::span<const Escape> escapes, float cell,
                  std::vector<Windows::Rectangle>& found) {
  const Float4 across = normalized(pbrbake::cross(
      plane.normal, std::abs(plane.normal[1]) < 0.7F ? Float4{0, 1, 0} : Float4{0, 0, 1}));
  const std::array axes = {across, pbrbake::cross(plane.normal, across)};
  std::map<std::array<int, 2>, std::vector<Vec3>> cells;
  for (const Escape& escape : escapes) {
    const float height = dot3(escape.position - plane.position, plane.normal);
    const float fall = -dot3(escape.ray, plane.normal);
    if (!(height > 0 && fall > 0.01F && height < fall * escape.distance)) continue;
    const Float4 at = escape.position + escape.ray * (height / fall) - plane.position;
    const float x = dot3(at, axes[0]);
    const float y = dot3(at, axes[1]);
    cells[{cell_along(x, cell), cell_along(y, cell)}].push_back({x, y, 0});
  }
  while (!cells.empty()) {
    Bounds bounds;
    double count = 0;
    for (std::vector open = {cells.begin()->first}; !open.empty();) {
      const auto entry = cells.extract(open.back());
      open.pop_back();
      if (entry.empty()) continue;
      for (const Vec3 point : entry.mapped()) bounds.add(point);
      count += static_cast<double>(entry.mapped().size());
      for (int i = 0; i < 9; ++i)
        open.push_back({entry.key()[0] + i % 3 - 1, entry.key()[1] + i / 3 - 1});
    }
    // The outermost points fall short of the frame.
    const Float4 half = to_float4(bounds.size() * (0.51 + 3 / count));
    const Float4 middle = to_float4(bounds.centre());
    if (count >= least_window_gain && half[0] * half[1] > 0) {
      found.push_back({plane.position + axes[0] * middle[0] + axes[1] * middle[1],
                       plane.normal,
                       axes,
                       {half[0], half[1]}});
    }
  }
}

/// How many doublings of their chances it gives to the rays.
double gain_of(const Windows::Rectangle& window, std::span<const Escape> escapes) {
  double gain = 0;
  for (const Escape& escape : escapes) {
    const float ratio = window.density(escape.position, escape.ray) / escape.density;
    if (ratio > 2) gain += escape.weight * maths::log2(ratio / 2);
  }
  return gain;
}

}  // namespace

float Windows::Rectangle::density(Float4 position, Float4 ray) const {
  const float height = dot3(position - centre, normal);
  const float fall = -dot3(ray, normal);
  if (!(height > 0 && fall > 1e-6F)) return 0;
  const float distance = height / fall;
  const Float4 at = position - centre + ray * distance;
  const bool inside =
      std::abs(dot3(at, axes[0])) <= half_size[0] && std::abs(dot3(at, axes[1])) <= half_size[1];
  return inside ? distance * distance / (area() * fall) : 0;
}

Windows::Windows(const LevelGeometry& geometry) {
  auto [escapes, walls] = survey_rooms(geometry);
  if (walls.empty()) return;
  std::ranges::stable_sort(walls, {}, &LevelGeometry::Hit::distance);
  const float cell = walls[walls.size() / 2].distance / 8;
  if (!(cell > 0)) return;
  std::vector<Rectangle> candidates;
  for (const WallPlane& plane : commonest_planes(walls, cell))
    add_clusters(plane, escapes, cell, candidates);
  while (rectangles_.size() < most) {
    const Rectangle* best = nullptr;
    double most_gain = least_window_gain;
    for (const Rectangle& candidate : candidates) {
      if (const double gain = gain_of(candidate, escapes); gain > most_gain)
        std::tie(best, most_gain) = std::pair(&candidate, gain);
    }
    if (best == nullptr) break;
    rectangles_.push_back(*best);
    std::erase_if(escapes, [&](const Escape& escape) {
      return best->density(escape.position, escape.ray) > 0;
    });
  }
}

// Each is picked by roughly the share of the receiver's view that it fills.
Windows::View::View(const Windows& windows, const Receiver& receiver)
    : rectangles_(windows.rectangles_.data()), position_(receiver.position) {
  const std::span weights = std::span(sums_).first(windows.rectangles_.size());
  for (std::size_t i = 0; i < weights.size(); ++i) {
    const Rectangle& window = rectangles_[i];
    const Float4 step = window.centre - position_;
    const float highest =
        dot3(receiver.normal, receiver.normal) == 0
            ? 1
            : dot3(step, receiver.normal) +
                  std::abs(dot3(window.axes[0], receiver.normal)) * window.half_size[0] +
                  std::abs(dot3(window.axes[1], receiver.normal)) * window.half_size[1];
    const float squared = dot3(step, step) + window.area() / 4;
    weights[i] = window.area() * std::max(-dot3(step, window.normal), 0.0F) / squared *
                 std::max(highest, 0.0F) / squared;
  }
  if (!weights.empty() && make_running_sums(weights) > 0) count_ = weights.size();
}

Float4 Windows::View::sample(RandomPair random) const {
  const Rectangle& window = rectangles_[pick(std::span(sums_).first(count_), random[0])];
  return normalized(window.centre - position_ +
                    window.axes[0] * ((2 * random[0] - 1) * window.half_size[0]) +
                    window.axes[1] * ((2 * random[1] - 1) * window.half_size[1]));
}

float Windows::View::density(Float4 direction) const {
  float sum = 0;
  for (std::size_t i = 0; i < count_; ++i)
    sum += chance_of(sums_, i) * rectangles_[i].density(position_, direction);
  return sum;
}

}  // namespace pbrbake
