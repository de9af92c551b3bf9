// At each surface, one shadow ray goes to each kind of light, and one ray goes on. What both could
// have found is shared between them by the power heuristic: Veach and Guibas, "Optimally Combining
// Sampling Techniques" (1995).

#include "trace/path_tracer.h"

#include "sphere/adjustment.h"
#include "sphere/resample.h"

namespace pbrbake {
namespace {

constexpr auto per_pi = static_cast<float>(1 / pi);
constexpr int largest_sky_face = 1024;
// A path that carries less than this share of its light is ended by chance, and otherwise raised to
// it. After `long_path` bounces, every path is ended by a small chance, as walls may be pure white.
constexpr float least_throughput = 0.4F;
constexpr int long_path = 64;
constexpr float long_path_survival = 0.98F;

float heuristic(float own, float other) {
  const float ratio = other / own;
  return 1 / (1 + ratio * ratio);
}

SkyLight sky_light_of(const std::optional<SkyAndLights>& sky, const Adjustment& adjustment,
                      const Context& context) {
  if (!sky) return {};
  const Environment& source = sky->sky;
  const int width = source.image().width();
  const int size =
      std::min(source.shape() == Shape::cube ? width : std::max(width / 3, 16), largest_sky_face);
  return SkyLight(adjusted_cube(source, size, adjustment, context));
}

std::vector<Lamp> all_lamps(const Model& model, const std::optional<SkyAndLights>& sky,
                            const Adjustment& adjustment) {
  std::vector<Lamp> lamps = model.lamps;
  if (!sky) return lamps;
  for (const auto& [direction, irradiance, radius_degrees, layer] :
       adjusted_lights(sky->lights, adjustment)) {
    lamps.push_back({.direction = to_vec3(direction) * -1,
                     .intensity = to_vec3(irradiance),
                     .outer_angle = radius_degrees * pi / 180});
  }
  return lamps;
}

}  // namespace

Cubemap adjusted_cube(const Environment& sky, int size, const Adjustment& adjustment,
                      const Context& context) {
  check_adjustment(adjustment);
  Image faces =
      resample(sky.shape(), sky.image(),
               {Shape::cube, size, size, Edge::none, source_from_result(adjustment)}, context);
  expose(faces, adjustment.exposure_stops);
  return Cubemap(std::move(faces));
}

// Where the shading normal leans, what would come from under the triangle comes from its mirror
// image instead. Even light then stays even.
float Receiver::weight(Float4 direction) const {
  if (dot3(normal, normal) == 0) return per_pi / 4;
  const float height = dot3(direction, flat_normal);
  if (height <= 0) return 0;
  const float cosine = dot3(direction, normal);
  return (std::max(cosine, 0.0F) +
          std::max(cosine - 2 * height * dot3(normal, flat_normal), 0.0F)) *
         per_pi;
}

Float4 Receiver::random_direction(RandomPair random) const {
  if (dot3(normal, normal) == 0) return sphere_direction(random);
  const Float4 direction = cosine_direction(normal, random);
  return direction - flat_normal * (2 * std::min(dot3(direction, flat_normal), 0.0F));
}

PathTracer::PathTracer(const LevelGeometry& geometry, const std::optional<SkyAndLights>& sky,
                       const Adjustment& sky_adjustment, const Context& context)
    : geometry_(geometry),
      sky_(sky_light_of(sky, sky_adjustment, context)),
      emitters_(geometry),
      lamps_(all_lamps(geometry.model(), sky, sky_adjustment)),
      patches_(geometry, lamps_.empty() && !sky_.is_sampled()
                             ? BrightPatches::DirectLight()
                             : std::bind_front(&PathTracer::direct_light, this)) {}

Arrival PathTracer::arrival_of(const LightSample& sample, const Receiver& receiver) const {
  const float weight = receiver.weight(sample.direction);
  if (!(weight * max3(sample.light) > 0) ||
      geometry_.is_blocked(receiver.position, sample.direction, sample.distance))
    return {};
  return {sample.direction, sample.light * (weight * heuristic(sample.density, weight))};
}

std::array<Arrival, 2> PathTracer::sample_lamps_and_sky(const Receiver& receiver,
                                                        Sequence& sequence) const {
  std::array<Arrival, 2> both{};
  if (!lamps_.empty()) {
    both[0] =
        arrival_of(lamps_.sample(receiver.position, receiver.flat_normal, sequence), receiver);
  }
  if (sky_.is_sampled()) both[1] = arrival_of(sky_.sample(sequence.next()), receiver);
  return both;
}

Float4 PathTracer::direct_light(const LevelGeometry::Hit& hit, Sequence& sequence) const {
  const auto [lamp, sky] = sample_lamps_and_sky({hit.position, hit.normal, hit.normal}, sequence);
  return lamp.light + sky.light;
}

Arrival PathTracer::sample_emitters(const Receiver& receiver, Sequence& sequence) const {
  if (emitters_.empty()) return {};
  return arrival_of(emitters_.sample(receiver.position, sequence.next()), receiver);
}

Arrival PathTracer::sample_patches(const Receiver& receiver, Sequence& sequence) const {
  if (patches_.empty()) return {};
  Sequence aside = sequence.branch();
  const auto [hit, direction, density] = patches_.sample(receiver.position, aside.next());
  if (!(density * receiver.weight(direction) > 0)) return {};
  const Float4 glow = geometry_.albedo(hit.triangle, hit.u, hit.v) * direct_light(hit, aside);
  return arrival_of({direction, glow * (geometry_.cover(hit.triangle, hit.u, hit.v) / density),
                     hit.distance, density},
                    receiver);
}

std::optional<LevelGeometry::Hit> PathTracer::follow_ray(const Receiver& receiver,
                                                         Sequence& sequence, Arrival& met) const {
  const Float4 ray = receiver.random_direction(sequence.next_turn());
  const float density = receiver.density(ray);
  met = {ray};
  const std::optional<LevelGeometry::Hit> hit = geometry_.trace(receiver.position, ray);
  if (!hit) {
    const Float4 light = sky_.at(ray);
    met.light = light * heuristic(density, light[3]);
    return std::nullopt;
  }
  if (geometry_.is_black(*hit)) return std::nullopt;
  if (const Float4 light = geometry_.emission(hit->triangle, hit->u, hit->v); max3(light) > 0)
    met.light = light * heuristic(density, emitters_.density(*hit, ray));
  return hit;
}

Float4 PathTracer::reflected(LevelGeometry::Hit hit, Float4 ray, float density,
                             Sequence& sequence) const {
  Float4 sum{};
  Float4 throughput = splat(1);
  for (int bounce = 0;; ++bounce) {
    throughput *= geometry_.albedo(hit.triangle, hit.u, hit.v);
    const Receiver receiver{hit.position, hit.normal, hit.normal};
    Float4 light = direct_light(hit, sequence);
    if (max3(light) > 0) light *= heuristic(density, patches_.density(hit, ray));
    light += sample_emitters(receiver, sequence).light;
    light += sample_patches(receiver, sequence).light;
    sum += throughput * light;
    const float survival =
        std::min(max3(throughput) / least_throughput, bounce < long_path ? 1 : long_path_survival);
    // All paths of a texel must keep in step.
    if (survival >= 1) {
      sequence.skip();
    } else if (sequence.next()[0] >= survival) {
      return sum;
    }
    throughput /= survival;
    Arrival met;
    const std::optional<LevelGeometry::Hit> next = follow_ray(receiver, sequence, met);
    sum += throughput * met.light;
    if (!next) return sum;
    hit = *next;
    ray = met.direction;
    density = receiver.density(ray);
  }
}

Arrivals PathTracer::gather(const Receiver& receiver, Sequence& sequence) const {
  Arrivals arrivals;
  std::ranges::copy(sample_lamps_and_sky(receiver, sequence), arrivals.direct.begin());
  arrivals.direct[2] = sample_emitters(receiver, sequence);
  arrivals.bounced[1] = sample_patches(receiver, sequence);
  if (const auto hit = follow_ray(receiver, sequence, arrivals.direct[3])) {
    const Float4 ray = arrivals.direct[3].direction;
    arrivals.bounced[0] = {ray, reflected(*hit, ray, receiver.density(ray), sequence)};
  }
  return arrivals;
}

Float4 PathTracer::leaving(const LevelGeometry::Hit& hit, Sequence& sequence) const {
  if (geometry_.is_black(hit)) return Float4{};
  // No sample of a patch can stand in for the camera's ray.
  return geometry_.emission(hit.triangle, hit.u, hit.v) +
         reflected(hit, -hit.normal, HUGE_VALF, sequence);
}

}  // namespace pbrbake
