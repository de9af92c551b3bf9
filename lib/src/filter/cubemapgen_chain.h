#pragma once

#include <functional>
#include <vector>

#include "pbrbake/context.h"
#include "pbrbake/image.h"
#include "pbrbake/recipe.h"

namespace pbrbake {

enum class FilterTech { disc, cone, cosine, angular_gaussian, cosine_power };

/// ModifiedCubemapgen's settings for filtering, with its defaults.
struct CubemapgenChain {
  /// 0 keeps the size of the source.
  int size = 0;
  bool mips = false;
  FilterTech tech = FilterTech::cosine_power;
  double base_degrees = 0;
  double first_mip_degrees = 1;
  double degrees_scale = 2;

  Lobe lobe = Lobe::phong;
  PowerDrop power_drop{};
  bool by_gloss = false;
  int gloss_levels = 0;
  double gloss_scale = 10;
  double gloss_bias = 1;
  bool exclude_base = false;
  bool irradiance = false;

  Edge edge = Edge::warp;
  int edge_width = 1;
};

/// From six stacked RGBA faces to levels of the same kind.
[[nodiscard]] std::vector<Image> filter_as_cubemapgen(const Image& source,
                                                      const CubemapgenChain& chain,
                                                      const Context& context);

/// The Recipe that describes the first `levels` levels of the chain. Unset if there is none.
[[nodiscard]] std::optional<Recipe> recipe_of(const CubemapgenChain& chain, int size, int levels);

struct ConeFilter {
  /// In radians.
  double half_angle;
  /// The weight of a texel at `angle` from the cone's axis, up to `half_angle`.
  std::function<double(double angle)> weight;
};

/// The weighted mean within a cone round each texel of a cube of `size`, or a texel near it if
/// the cone is empty. Cubes are six stacked RGBA faces. The source's texels are points, which the
/// edge fix-up moves as it does the result's, while they keep their solid angles.
[[nodiscard]] Image filter_points(const Image& source, int size, const ConeFilter& filter,
                                  Edge edge, const Context& context);

}  // namespace pbrbake
