// At each surface, one shadow ray goes to each kind of light, and one ray goes on. What both could
// have found is shared between them by the power heuristic: Veach and Guibas, "Optimally Combining
// Sampling Techniques" (1995).

#include "trace/path_tracer.h"

#include "sphere/adjustment.h"
#include "sphere/resample.h"

namespace pbrbake {
namespace {

constexpr int largest_sky_face = 1024;
// A path that carries less than this share of its light is ended by chance, and otherwise raised to
// it. After `long_path` bounces, every path is ended by a small chance, as walls may be pure white.
constexpr float least_throughput = 0.4F;

constexpr int long_path = 64;
constexpr float long_path_survival = 0.98F;
/// This share of the rays goes through the windows that a surface sees.
constexpr float window_share = 0.25F;

float heuristic(float own, float other) {
  const float ratio = other / own;
  return 1 / (1 + ratio * ratio);
}

Receiver flat_receiver(const LevelGeometry::Hit& hit) {
  return {hit.position, hit.normal, hit.normal};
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

PathTracer::PathTracer(const LevelGeometry& geometry, const std::optional<SkyAndLights>& sky,
                       const Adjustment& sky_adjustment, const Context& context)
    : geometry_(geometry),
      sky_(sky_light_of(sky, sky_adjustment, context)),
      emitters_(geometry),
      lamps_(all_lamps(geometry.model(), sky, sky_adjustment), geometry),
      windows_(sky_.is_black() ? Windows() : Windows(geometry)),
      patches_(
          geometry, lamps_.empty() && !sky_.is_sampled()
                        ? BrightPatches::DirectLight()
                        : [this](const LevelGeometry::Hit& hit, Sequence& sequence) {
                            return direct_light(site_of(flat_receiver(hit)), sequence);
                          }) {}

float PathTracer::Site::ray_density(Float4 direction) const {
  return windows.empty()
             ? density(direction)
             : (1 - window_share) * density(direction) + window_share * windows.density(direction);
}

Float4 PathTracer::Site::random_ray(RandomPair random) const {
  if (windows.empty()) return random_direction(random);
  return random[1] < window_share
             ? windows.sample({random[0], random[1] / window_share})
             : random_direction({random[0], (random[1] - window_share) / (1 - window_share)});
}

Arrival PathTracer::arrival_of(const LightSample& sample, const Site& site) const {
  const float weight = site.weight(sample.direction);
  if (!(weight * max3(sample.light) > 0)) return {};
  const Float4 passed = geometry_.transmittance(geometry_.start_of(site, sample.direction),
                                                sample.direction, sample.distance);
  if (!(max3(passed) > 0)) return {};
  return {sample.direction,
          sample.light * passed *
              (weight * heuristic(sample.density, site.ray_density(sample.direction)))};
}

std::array<Arrival, 2> PathTracer::sample_lamps_and_sky(const Site& site,
                                                        Sequence& sequence) const {
  std::array<Arrival, 2> both{};
  if (!lamps_.empty())
    both[0] = arrival_of(lamps_.sample(site.position, site.normal, sequence), site);
  if (!sky_.is_sampled()) return both;
  // Indoors most samples are in shadow, so the sky is read only for the others.
  const Arrival unit = arrival_of({sky_.sample(sequence.next()), splat(1)}, site);
  const Float4 light = max3(unit.light) > 0 ? sky_.at(unit.direction) : Float4{};
  if (light[3] > 0) {
    both[1] = {
        unit.direction,
        unit.light * light * (heuristic(light[3], site.ray_density(unit.direction)) / light[3])};
  }
  return both;
}

Float4 PathTracer::direct_light(const Site& site, Sequence& sequence) const {
  const auto [lamp, sky] = sample_lamps_and_sky(site, sequence);
  return lamp.light + sky.light;
}

Arrival PathTracer::sample_emitters(const Site& site, Sequence& sequence) const {
  if (emitters_.empty()) return {};
  return arrival_of(emitters_.sample(site.position, sequence.next()), site);
}

Arrival PathTracer::sample_patches(const Site& site, Sequence& sequence) const {
  if (patches_.empty()) return {};
  Sequence aside = sequence.branch();
  const auto [hit, direction, density] = patches_.sample(site.position, aside.next());
  if (!(density > 0)) return {};
  Arrival arrival =
      arrival_of({direction, geometry_.albedo(hit) * (geometry_.layer(hit).stopped / density),
                  short_of(hit.distance, -dot3(hit.normal, direction)), density},
                 site);
  if (max3(arrival.light) > 0) arrival.light *= direct_light(site_of(flat_receiver(hit)), aside);
  return arrival;
}

PathTracer::Sight PathTracer::look(Float4 position, Float4 ray, float density,
                                   std::optional<float> random) const {
  Sight sight;
  for (float from = 0;;) {
    const std::optional<LevelGeometry::Hit> hit = geometry_.next_surface(position, ray, from);
    sight.escapes = !hit;
    if (!hit) return sight;
    const LevelGeometry::Layer layer = geometry_.layer(*hit);
    const bool black = geometry_.is_black(*hit);
    if (const Float4 light = black ? Float4{} : geometry_.emission(*hit); max3(light) > 0) {
      sight.glow += sight.filter * light *
                    (layer.presence * heuristic(density, emitters_.density(*hit, ray)));
    }
    if (random ? *random < layer.stopped : LevelGeometry::stops(layer, *hit)) {
      if (!black) sight.hit = hit;
      return sight;
    }
    if (random) random = std::min((*random - layer.stopped) / (1 - layer.stopped), 0.99999994F);
    sight.filter *= layer.passed / (1 - layer.stopped);
    from = LevelGeometry::beyond(*hit);
  }
}

PathTracer::Step PathTracer::follow_ray(const Site& site, Sequence& sequence) const {
  const Float4 ray = site.random_ray(sequence.next_turn());
  const float density = site.ray_density(ray);
  const float weight = site.weight(ray) / density;
  if (!(weight > 0)) return {{}, {ray}, density};
  Sight sight = look(geometry_.start_of(site, ray), ray, density);
  sight.filter *= weight;
  Float4 light = sight.glow * weight;
  if (sight.escapes) {
    const Float4 sky = sky_.at(ray);
    light += sight.filter * sky * heuristic(density, sky[3]);
  }
  return {sight, {ray, light}, density};
}

Float4 PathTracer::reflected(Step step, float share, int& bounce, Sequence& sequence) const {
  Float4 sum{};
  Float4 throughput = splat(1);
  while (step.sight.hit) {
    const LevelGeometry::Hit hit = *step.sight.hit;
    throughput *= step.sight.filter * geometry_.albedo(hit);
    if (!(max3(throughput) > 0)) break;
    ++bounce;
    const Site site = site_of(flat_receiver(hit));
    Float4 light = direct_light(site, sequence);
    if (max3(light) > 0)
      light *= heuristic(step.density, patches_.density(hit, step.ray.direction));
    light += sample_emitters(site, sequence).light;
    light += sample_patches(site, sequence).light;
    sum += throughput * light;
    const float survival = std::min(share * max3(throughput) / least_throughput,
                                    bounce < long_path ? 1 : long_path_survival);
    // All paths of a texel must keep in step.
    if (survival >= 1) {
      sequence.skip();
    } else if (sequence.next()[0] >= survival) {
      break;
    }
    throughput /= survival;
    step = follow_ray(site, sequence);
    sum += throughput * step.ray.light;
  }
  return sum;
}

Arrivals PathTracer::gather(const Receiver& receiver, Sequence& sequence, float share) const {
  const Site site = site_of(receiver);
  const auto [lamp, sky] = sample_lamps_and_sky(site, sequence);
  Arrivals arrivals{{lamp, sky, sample_emitters(site, sequence)}};
  arrivals.bounced[1] = sample_patches(site, sequence);
  const Step step = follow_ray(site, sequence);
  arrivals.direct.back() = step.ray;
  arrivals.bounced[0] = {step.ray.direction, reflected(step, share, arrivals.bounces, sequence)};
  return arrivals;
}

}  // namespace pbrbake
