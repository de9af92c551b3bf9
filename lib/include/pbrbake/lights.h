#pragma once

#include <array>
#include <optional>
#include <vector>

#include "pbrbake/context.h"
#include "pbrbake/environment.h"

namespace pbrbake {

/// A small, bright source that is far away, such as the sun.
struct DirectionalLight {
  /// Towards the light, and of unit length.
  std::array<double, 3> direction{0, 1, 0};
  /// RGB, on a surface that faces it. A white matte one reflects this over π.
  std::array<double, 3> irradiance{};
  /// That of an even disc whose light is spread as widely.
  double angular_radius_degrees = 0;
  /// The layer of an array that it belongs to. Unset is all of them.
  std::optional<int> layer{};

  bool operator==(const DirectionalLight&) const = default;
};

struct SkyAndLights {
  Environment sky;
  /// The brightest comes first.
  std::vector<DirectionalLight> lights{};
};

/// Takes up to `count` small, bright sources out of `source`, and fills their places with the sky
/// round them. The sky and the lights add up to the source. Throws Error for a count outside 0 to
/// 64, and for negative or non-finite texels.
[[nodiscard]] SkyAndLights extract_lights(Environment source, int count,
                                          const Context& context = {});

/// The lights as they are once their sky has had this adjustment.
[[nodiscard]] std::vector<DirectionalLight> adjusted_lights(std::vector<DirectionalLight> lights,
                                                            const Adjustment& adjustment);

}  // namespace pbrbake
