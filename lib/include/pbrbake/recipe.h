#pragma once

#include <array>
#include <optional>
#include <string_view>

#include "pbrbake/names.h"

namespace pbrbake {

/// The weight of light that arrives at cosine c from the reflection, for specular power n.
enum class Lobe {
  blinn_brdf,  ///< c^(n/4 + 1)
  blinn,       ///< c^(n/4)
  phong_brdf,  ///< c^(n + 1)
  phong,       ///< c^n
  ggx,         ///< The GGX distribution with N = V = R, times c.
  charlie,     ///< The same for the Charlie distribution of sheen, which peaks towards the horizon.
};
template <>
struct Names<Lobe> {
  static constexpr auto all = std::to_array<std::string_view>(
      {"blinn-brdf", "blinn", "phong-brdf", "phong", "ggx", "charlie"});
};

/// Which roughness each level holds. It must be the one that the shader assumes.
enum class Ramp { linear, filament, unity, babylon, cubeuv, playcanvas };
template <>
struct Names<Ramp> {
  static constexpr auto all = std::to_array<std::string_view>(
      {"linear", "filament", "unity", "babylon", "cubeuv", "playcanvas"});
};

/// How faces are made to meet on hardware that does not filter across them.
enum class Edge {
  none,
  stretch,  ///< Texels are spread evenly from edge to edge; the shader undoes it.
  warp,     ///< Only texels near the edge move much; the shader is unchanged.
  bent,     ///< Texels are turned away from the face's axis, the more the further out they are.
  // These four average the texels along each edge, and spread the change over `edge_width` texels.
  linear_pull,
  hermite_pull,
  linear_average,
  hermite_average,
};
template <>
struct Names<Edge> {
  static constexpr auto all =
      std::to_array<std::string_view>({"none", "stretch", "warp", "bent", "linear-pull",
                                       "hermite-pull", "linear-average", "hermite-average"});
};

/// Level i has the specular power `power`·`drop`^i.
struct PowerDrop {
  double power = 2048;
  double drop = 0.25;

  bool operator==(const PowerDrop&) const = default;
};

/// What the levels of a prefiltered cube mean. Baked files carry it.
struct Recipe {
  Lobe lobe = Lobe::blinn_brdf;
  /// Cosine lobes: the power falls from 2^(scale + bias) at level 0 to 2^bias at the last level...
  double gloss_scale = 10;
  double gloss_bias = 1;
  /// ...unless this is set.
  std::optional<PowerDrop> power_drop{};
  /// GGX and Charlie only.
  Ramp ramp = Ramp::linear;
  /// Level 0 is the plain resampled source, for mirrors.
  bool sharp_base = false;
  Edge edge = Edge::none;
  /// From 1 to 4096, and for the pulls and the averages only.
  int edge_width = 1;

  bool operator==(const Recipe&) const = default;
};

}  // namespace pbrbake
