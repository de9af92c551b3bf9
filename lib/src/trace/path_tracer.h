#pragma once

#include "pbrbake/lights.h"
#include "pbrbake/tracing.h"
#include "trace/bright_patches.h"
#include "trace/lamps.h"
#include "trace/light_sources.h"
#include "trace/windows.h"

namespace pbrbake {

/// Light from one direction, times a receiver's weight for it, over the density of its sample.
struct Arrival {
  Float4 direction{};
  Float4 light{};
};

/// What one path brings to a receiver. The sum of all is an estimate of the weighted mean radiance,
/// which for a surface is irradiance over π.
struct Arrivals {
  /// From a lamp, from a sample of the sky, from one of the emitters, and from what the path itself
  /// met first. The first `sharp` of them cast sharp shadows.
  std::array<Arrival, 4> direct{};
  static constexpr std::size_t sharp = 3;
  /// Along the path, and from a sample of the bright patches.
  std::array<Arrival, 2> bounced{};
  int bounces = 0;

  [[nodiscard]] Float4 total() const {
    Float4 sum = bounced[0].light + bounced[1].light;
    for (const Arrival& arrival : direct) sum += arrival.light;
    return sum;
  }
  /// The arrivals of `direct` that a bake of this content includes.
  [[nodiscard]] std::span<const Arrival> direct_in(LightContent content) const {
    return std::span(direct).subspan(content == LightContent::all        ? 0
                                     : content == LightContent::no_lamps ? 1
                                                                         : direct.size());
  }
};

/// The mean of a sky over each texel of a cube, after an adjustment.
[[nodiscard]] Cubemap adjusted_cube(const Environment& sky, int size, const Adjustment& adjustment,
                                    const Context& context);

/// Light transport among Lambertian surfaces. It refers to the geometry, and may be used on any
/// thread.
class PathTracer {
 public:
  PathTracer(const LevelGeometry& geometry, const std::optional<SkyAndLights>& sky,
             const Adjustment& sky_adjustment, const Context& context);

  [[nodiscard]] const LevelGeometry& geometry() const { return geometry_; }
  [[nodiscard]] const SkyLight& sky() const { return sky_; }
  [[nodiscard]] bool has_light() const {
    return !sky_.is_black() || !emitters_.empty() || !lamps_.empty();
  }

  /// What lies along a ray.
  struct Sight {
    /// The surface that stops it, unless that is black.
    std::optional<LevelGeometry::Hit> hit{};
    bool escapes = false;
    /// What surfaces give off, up to that one.
    Float4 glow{};
    /// The weight of what that surface reflects, or of the sky.
    Float4 filter = splat(1);
  };
  /// The ray was sampled with this `density`, which is infinite for a camera's. `random`
  /// decides where it stops among surfaces that let light through.
  [[nodiscard]] Sight look(Float4 position, Float4 ray, float density = HUGE_VALF,
                           std::optional<float> random = {}) const;
  /// Paths end sooner if the caller keeps only a `share` of the light.
  [[nodiscard]] Arrivals gather(const Receiver& receiver, Sequence& sequence,
                                float share = 1) const;

 private:
  /// A receiver, and the way that a path goes on from it: by its weights, or else through a window.
  struct Site : Receiver {
    Windows::View windows;

    [[nodiscard]] float ray_density(Float4 direction) const;
    [[nodiscard]] Float4 random_ray(RandomPair random) const;
  };

  [[nodiscard]] Site site_of(const Receiver& receiver) const {
    return {receiver, {windows_, receiver}};
  }
  [[nodiscard]] Arrival arrival_of(const LightSample& sample, const Site& site) const;
  /// From a lamp, and from the sky.
  [[nodiscard]] std::array<Arrival, 2> sample_lamps_and_sky(const Site& site,
                                                            Sequence& sequence) const;
  /// The sum of those two.
  [[nodiscard]] Float4 direct_light(const Site& site, Sequence& sequence) const;
  [[nodiscard]] Arrival sample_emitters(const Site& site, Sequence& sequence) const;
  [[nodiscard]] Arrival sample_patches(const Site& site, Sequence& sequence) const;
  struct Step {
    Sight sight;
    /// With the light that it met.
    Arrival ray;
    float density;
  };
  /// Sends a random ray. Its sight's filter also has the receiver's weight over the density.
  [[nodiscard]] Step follow_ray(const Site& site, Sequence& sequence) const;
  /// The light that comes back along a step from the surface that it met.
  [[nodiscard]] Float4 reflected(Step step, float share, int& bounce, Sequence& sequence) const;

  const LevelGeometry& geometry_;
  SkyLight sky_;
  Emitters emitters_;
  Lamps lamps_;
  Windows windows_;
  /// It comes last, as finding the patches uses the members above.
  BrightPatches patches_;
};

}  // namespace pbrbake
