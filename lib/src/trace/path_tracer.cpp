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
constexpr float least_throughput = 0.25F;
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
  for (const auto& [direction, irradiance, radius_degrees] : adjusted(sky->lights, adjustment)) {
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
      lamps_(all_lamps(geometry.model(), sky, sky_adjustment)) {}

void PathTracer::sample_lights(const Receiver& receiver, Sequence& sequence,
                               std::array<Arrival, 4>& direct) const {
  const auto arrival = [&](const LightSample& sample) -> Arrival {
    const float weight = receiver.weight(sample.direction);
    if (!(weight * max3(sample.light) > 0) ||
        geometry_.is_blocked(receiver.position, sample.direction, sample.distance))
      return {};
    return {sample.direction, sample.light * (weight * heuristic(sample.density, weight))};
  };
  if (!lamps_.empty())
    direct[0] = arrival(lamps_.sample(receiver.position, receiver.flat_normal, sequence));
  if (sky_.is_sampled()) direct[1] = arrival(sky_.sample(sequence.next()));
  if (!emitters_.empty()) direct[2] = arrival(emitters_.sample(receiver.position, sequence.next()));
}

std::optional<LevelGeometry::Hit> PathTracer::follow_ray(const Receiver& receiver,
                                                         Sequence& sequence, Arrival& met) const {
  const Float4 ray = receiver.random_direction(sequence.next());
  const float density = std::max(receiver.weight(ray), 1e-12F);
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

Float4 PathTracer::reflected(LevelGeometry::Hit hit, Sequence& sequence) const {
  Float4 sum{};
  Float4 throughput = splat(1);
  for (int bounce = 0;; ++bounce) {
    throughput *= geometry_.albedo(hit.triangle, hit.u, hit.v);
    const float survival =
        std::min(max3(throughput) / least_throughput, bounce < long_path ? 1 : long_path_survival);
    // All paths of a texel must keep in step.
    if (survival >= 1) {
      sequence.skip();
    } else if (sequence.next()[0] >= survival) {
      return sum;
    }
    throughput /= survival;
    const Receiver receiver{hit.position, hit.normal, hit.normal};
    std::array<Arrival, 4> direct{};
    sample_lights(receiver, sequence, direct);
    const std::optional<LevelGeometry::Hit> next = follow_ray(receiver, sequence, direct[3]);
    sum += throughput * ((direct[0].light + direct[1].light) + (direct[2].light + direct[3].light));
    if (!next) return sum;
    hit = *next;
  }
}

Arrivals PathTracer::gather(const Receiver& receiver, Sequence& sequence) const {
  Arrivals arrivals;
  sample_lights(receiver, sequence, arrivals.direct);
  if (const auto hit = follow_ray(receiver, sequence, arrivals.direct[3]))
    arrivals.bounced = {arrivals.direct[3].direction, reflected(*hit, sequence)};
  return arrivals;
}

Float4 PathTracer::leaving(const LevelGeometry::Hit& hit, Sequence& sequence) const {
  if (geometry_.is_black(hit)) return Float4{};
  return geometry_.emission(hit.triangle, hit.u, hit.v) + reflected(hit, sequence);
}

}  // namespace pbrbake
