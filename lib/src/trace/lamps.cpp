// Many lamps go into a tree, after Conty Estevez and Kulla, "Importance Sampling of Many Lights
// with Adaptive Tree Splitting" (2018). A sample walks down it, and at each step picks one of four
// groups by an estimate of its light. Estimates are rough for spots, so several walks are made, and
// one of the lamps that they find is picked by its true light.

#include "trace/lamps.h"

#include "core/maths.h"
#include "shading/model.h"

namespace pbrbake {
namespace {

/// Up to this many lamps, weighing each costs little more than the tree does, and is exact.
constexpr int most_loose = 32;
constexpr std::uint32_t most_in_last_group = 4;
constexpr std::uint32_t tree_walks = 5;

/// Picks by weight, and leaves `random` as a fresh number from 0 to 1. Returns the place and its
/// chance, which is 0 if all weights are.
template <typename Weight>
std::pair<std::uint32_t, float> pick_by_weight(std::uint32_t count, Weight weight_of,
                                               double& random) {
  float total = 0;
  for (std::uint32_t i = 0; i < count; ++i) total += weight_of(i);
  std::pair<std::uint32_t, float> chosen;
  double rest = random * total;
  for (std::uint32_t i = 0; i < count && rest >= 0; ++i) {
    const float weight = weight_of(i);
    if (!(weight > 0)) continue;
    chosen = {i, weight / total};
    random = std::min(rest / weight, 1.0);
    rest -= weight;
  }
  return chosen;
}

/// A lamp that is this near to a surface, in the model's units, is taken to lie in it.
constexpr float mount_tolerance = 2e-4F;

/// Which side of a surface a lamp that lies in it is meant to light.
LevelGeometry::Hit lit_side(const LevelGeometry::Point& point, const Lamp& lamp,
                            const LevelGeometry& geometry) {
  const LevelGeometry::Hit front = geometry.hit_at(point, false);
  const LevelGeometry::Hit back = geometry.hit_at(point, true);
  if (geometry.is_black(back)) return front;
  if (lamp.kind == Lamp::Kind::spot)
    return dot3(to_float4(lamp.direction), front.normal) < 0 ? back : front;
  const auto faces_a_room = [&](const LevelGeometry::Hit& side) {
    const std::optional<LevelGeometry::Hit> across = geometry.trace(side.position, side.normal);
    return across && across->distance > 1;
  };
  return faces_a_room(back) && !geometry.trace(front.position, front.normal) ? back : front;
}

}  // namespace

// The fades by range and by angle are those that KHR_lights_punctual recommends.
Lamps::Lamps(const std::vector<Lamp>& lamps, const LevelGeometry& geometry) {
  for (const Lamp& lamp : lamps) {
    const bool directional = lamp.kind == Lamp::Kind::directional;
    if (!(most_of(lamp.intensity) > 0) || (directional && lamp.direction == Vec3{})) continue;
    const double outer = maths::cos(lamp.outer_angle);
    const double scale = lamp.kind == Lamp::Kind::spot
                             ? 1 / std::max(maths::cos(lamp.inner_angle) - outer, 0.001)
                             : 0;
    lamps_.push_back(
        {to_float4(lamp.position), to_float4(lamp.direction), to_float4(lamp.intensity),
         directional,
         static_cast<float>(directional ? maths::tan(std::min(lamp.outer_angle, 1.0)) : 0),
         static_cast<float>(std::min(1 / (lamp.range * lamp.range), 1e15)),
         static_cast<float>(scale),
         static_cast<float>(lamp.kind == Lamp::Kind::spot ? -outer * scale : 1)});
    Prepared& last = lamps_.back();
    // In a corner it lies in three.
    while (!directional && last.mounts.size() < 3) {
      const auto surface = geometry.surface_at(last.position, mount_tolerance);
      if (!surface || !geometry.material(surface->face.triangle).is_opaque()) break;
      Float4& mount = last.mounts.emplace_back(lit_side(*surface, lamp, geometry).normal);
      const float lift = 3 * std::max(mount_tolerance, 8 * geometry.clearance(surface->face));
      last.position += mount * lift;
      mount[3] = lift;
    }
    any_wide_ |= last.width > 0;
  }
  loose_ = static_cast<std::uint32_t>(lamps_.size());
  if (loose_ - std::ranges::count(lamps_, true, &Prepared::directional) <= most_loose) return;
  loose_ -= static_cast<std::uint32_t>(
      std::ranges::stable_partition(lamps_, &Prepared::directional).size());
  add_groups(loose_, static_cast<std::uint32_t>(lamps_.size()));
}

LightSample Lamps::Prepared::from(Float4 place) const {
  if (directional) return {-direction, intensity};
  const Float4 step = position - place;
  const float squared = dot3(step, step);
  // It does not light the surfaces that it lay in.
  const auto lies_in = [&](Float4 mount) {
    return std::abs(dot3(step, mount) - mount[3]) < mount[3] / 2;
  };
  if (!(squared > 1e-16F) || std::ranges::any_of(mounts, lies_in)) return {};
  const float distance = std::sqrt(squared);
  const float reach = squared * per_range_squared;
  const float cone = unit(cone_offset - cone_scale * dot3(direction, step) / distance);
  return {step / distance, intensity * (unit(1 - reach * reach) * cone * cone / squared), distance};
}

float Lamps::Prepared::weight(Float4 place, Float4 normal) const {
  const LightSample one = from(place);
  // A lamp at the horizon keeps a chance, as part of it may still be seen.
  return sum3(one.light) *
         (dot3(normal, normal) > 0 ? std::max(dot3(one.direction, normal) + width, 0.0F) : 1);
}

std::uint32_t Lamps::add_groups(std::uint32_t first, std::uint32_t end) {
  const auto halve = [&](std::uint32_t from, std::uint32_t to) {
    const std::span lamps(lamps_.begin() + from, lamps_.begin() + to);
    Groups box;
    box.describe(0, lamps);
    const auto axis =
        std::ranges::max_element(box.half_size, {}, [](Float4 half) { return half[0]; }) -
        box.half_size.begin();
    std::ranges::stable_sort(lamps, {}, [&](const Prepared& lamp) { return lamp.position[axis]; });
    return (from + to) / 2;
  };
  const std::uint32_t middle = halve(first, end);
  Groups groups{.first = {first, halve(first, middle), middle, halve(middle, end), end}};
  const auto place = static_cast<std::uint32_t>(groups_.size());
  groups_.emplace_back();
  for (int i = 0; i < 4; ++i) {
    const auto [from, to] = std::pair(groups.first.at(i), groups.first.at(i + 1));
    groups.describe(i, std::span(lamps_).subspan(from, to - from));
    if (to - from > most_in_last_group) groups.parts.at(i) = add_groups(from, to);
  }
  groups_[place] = groups;
  return place;
}

void Lamps::Groups::describe(int lane, std::span<const Prepared> lamps) {
  Float4 low = splat(HUGE_VALF);
  Float4 high = -low;
  Float4 mean{};
  per_range_squared[lane] = HUGE_VALF;
  for (const Prepared& lamp : lamps) {
    low = min4(low, lamp.position);
    high = max4(high, lamp.position);
    mean += lamp.direction;
    intensity[lane] += sum3(lamp.intensity);
    per_range_squared[lane] = std::min<float>(per_range_squared[lane], lamp.per_range_squared);
  }
  mean = dot3(mean, mean) > 1e-6F ? normalized(mean) : Float4{1, 0, 0};
  double angle = 0;
  for (const Prepared& lamp : lamps) {
    const auto angle_of = [](double cosine) { return maths::acos(std::clamp(cosine, -1.0, 1.0)); };
    angle = std::max(angle, lamp.cone_scale == 0
                                ? pi
                                : angle_of(dot3(mean, lamp.direction)) +
                                      angle_of(-lamp.cone_offset / lamp.cone_scale) + 1e-3);
  }
  for (int c = 0; c < 3; ++c) {
    centre.at(c)[lane] = (low[c] + high[c]) / 2;
    half_size.at(c)[lane] = (high[c] - low[c]) / 2 + 1e-6F * std::abs(high[c]);
    axis.at(c)[lane] = mean[c];
  }
  cone_cosine[lane] = static_cast<float>(maths::cos(std::min(angle, pi)));
  cone_sine[lane] = static_cast<float>(maths::sin(std::min(angle, pi)));
}

Float4 Lamps::Groups::weights(Float4 place, Float4 normal) const {
  // The squares of the distances to the box's centre and to its nearest point, and of its radius.
  Float4 middle = splat(1e-16F);
  Float4 nearest{};
  Float4 radius{};
  // How far its centre and its highest corner are above the surface.
  Float4 height{};
  Float4 rise{};
  Float4 ahead{};
  for (int c = 0; c < 3; ++c) {
    const Float4 step = centre[c] - place[c];
    const Float4 gap = max4(abs4(step) - half_size[c], Float4{});
    middle += step * step;
    nearest += gap * gap;
    radius += half_size[c] * half_size[c];
    height += step * normal[c];
    rise += half_size[c] * std::abs(normal[c]);
    ahead -= step * axis[c];
  }
  const Float4 squared = sqrt4(middle * nearest) + radius / 8 + 1e-16F;
  Float4 weight = intensity / squared;
  if (dot3(normal, normal) > 0)
    weight *= min4(max4(max4(height, (height + rise) / 2), Float4{}) / sqrt4(squared), splat(1));
  // Seen from the place, the box widens the cone by the angle whose sine is its radius over its
  // distance. Both sides of the tests are multiplied by that distance.
  const Float4 sine = sqrt4(radius);
  const Float4 cosine = sqrt4(max4(middle - radius, Float4{}));
  const Int4 all_round =
      (middle <= radius) |
      ((cone_cosine < 0) & (cone_sine * cosine + cone_cosine * sine <= 1e-6F * cosine));
  const Int4 in_cone = all_round | (ahead >= cone_cosine * cosine - cone_sine * sine);
  return (in_cone & (nearest * per_range_squared < 1)) != 0 ? weight : Float4{};
}

std::pair<std::uint32_t, float> Lamps::walk(Float4 position, Float4 normal, Float4 weights,
                                            double random) const {
  float chance = 1;
  for (const Groups* groups = groups_.data();;) {
    const auto [lane, share] =
        pick_by_weight(4, [&](std::uint32_t i) { return weights[i]; }, random);
    chance *= share;
    if (!(chance > 0)) return {};
    if (groups->parts[lane] != 0) {
      groups = &groups_[groups->parts[lane]];
      weights = groups->weights(position, normal);
      continue;
    }
    const std::uint32_t first = groups->first[lane];
    const std::uint32_t count = groups->first[lane + 1] - first;
    for (std::uint32_t i = 0; i < count; ++i)
      weights[i] = lamps_[first + i].weight(position, normal);
    const auto [last, last_share] =
        pick_by_weight(count, [&](std::uint32_t i) { return weights[i]; }, random);
    return {first + last, last_share > 0 ? weights[last] / (chance * last_share) : 0};
  }
}

LightSample Lamps::sample(Float4 position, Float4 normal, Sequence& sequence) const {
  const RandomPair pair = lamps_.size() > 1 ? sequence.next() : RandomPair{};
  const RandomPair on_sun = any_wide_ ? sequence.next() : RandomPair{};
  const std::uint32_t walks = groups_.empty() ? 0 : tree_walks;
  const Float4 weights = walks > 0 ? groups_[0].weights(position, normal) : Float4{};
  std::array<std::pair<std::uint32_t, float>, tree_walks> found{};
  for (std::uint32_t i = 0; i < walks; ++i)
    found[i] = walk(position, normal, weights, (i + double{pair[1]}) / tree_walks);
  // After the loose lamps come those of the walks, which each stand for a share of the tree.
  const auto weight_of = [&](std::uint32_t i) {
    return i < loose_ ? lamps_[i].weight(position, normal) : found[i - loose_].second / tree_walks;
  };
  double random = pair[0];
  auto [chosen, chance] =
      lamps_.size() == 1 ? std::pair(0U, 1.0F) : pick_by_weight(loose_ + walks, weight_of, random);
  if (chosen >= loose_ && chance > 0) {
    const float stands_for = weight_of(chosen);
    chosen = found[chosen - loose_].first;
    chance *= lamps_[chosen].weight(position, normal) / stands_for;
  }
  if (!(chance > 0)) return {};
  const Prepared& lamp = lamps_[chosen];
  LightSample result = lamp.from(position);
  result.light /= chance;
  if (any_wide_) {
    const auto [x, y] = on_disc(on_sun);
    result.direction = normalized(about_axis(result.direction, x * lamp.width, y * lamp.width, 1));
  }
  return result;
}

}  // namespace pbrbake
