#pragma once

#include "pbrbake/lights.h"
#include "pbrbake/tracing.h"
#include "trace/bright_patches.h"
#include "trace/light_sources.h"

namespace pbrbake {

/// A place where light is measured. Its weights for all directions add up to 1: they are those of a
/// matte surface, or even if both normals are 0.
struct Receiver {
  Float4 position{};
  /// The shading normal, and the triangle's own.
  Float4 normal{};
  Float4 flat_normal{};

  [[nodiscard]] float weight(Float4 direction) const;
  /// The density of `random_direction`: the weight, but never 0.
  [[nodiscard]] float density(Float4 direction) const {
    return std::max(weight(direction), 1e-12F);
  }
  [[nodiscard]] Float4 random_direction(RandomPair random) const;
};

/// Light from one direction, times a receiver's weight for it, over the density of its sample.
struct Arrival {
  Float4 direction{};
  Float4 light{};
};

/// What one path brings to a receiver. The sum of all is an estimate of the weighted mean radiance,
/// which for a surface is irradiance over π.
struct Arrivals {
  /// From a lamp, from a sample of the sky, from one of the emitters, and from what the path itself
  /// met first.
  std::array<Arrival, 4> direct{};
  /// Along the path, and from a sample of the bright patches.
  std::array<Arrival, 2> bounced{};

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

  [[nodiscard]] Arrivals gather(const Receiver& receiver, Sequence& sequence) const;
  /// An estimate of the radiance that leaves a surface towards the ray that met it.
  [[nodiscard]] Float4 leaving(const LevelGeometry::Hit& hit, Sequence& sequence) const;

 private:
  [[nodiscard]] Arrival arrival_of(const LightSample& sample, const Receiver& receiver) const;
  /// From a lamp, and from the sky.
  [[nodiscard]] std::array<Arrival, 2> sample_lamps_and_sky(const Receiver& receiver,
                                                            Sequence& sequence) const;
  /// The sum of those two, at a surface.
  [[nodiscard]] Float4 direct_light(const LevelGeometry::Hit& hit, Sequence& sequence) const;
  [[nodiscard]] Arrival sample_emitters(const Receiver& receiver, Sequence& sequence) const;
  [[nodiscard]] Arrival sample_patches(const Receiver& receiver, Sequence& sequence) const;
  /// Sets the light that a random ray meets, and returns the surface that reflects more.
  [[nodiscard]] std::optional<LevelGeometry::Hit> follow_ray(const Receiver& receiver,
                                                             Sequence& sequence,
                                                             Arrival& met) const;
  /// The light that a surface reflects along a ray, which was sampled with this `density`.
  [[nodiscard]] Float4 reflected(LevelGeometry::Hit hit, Float4 ray, float density,
                                 Sequence& sequence) const;

  const LevelGeometry& geometry_;
  SkyLight sky_;
  Emitters emitters_;
  Lamps lamps_;
  /// It comes last, as finding the patches uses the members above.
  BrightPatches patches_;
};

}  // namespace pbrbake
