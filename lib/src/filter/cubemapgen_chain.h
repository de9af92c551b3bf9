#pragma once

#include <vector>

#include "pbrbake/context.h"
#include "pbrbake/image.h"
#include "pbrbake/recipe.h"

namespace pbrbake {

enum class FilterTech { disc, cone, cosine, angular_gaussian, cosine_power };

/// ModifiedCubemapgen's settings for filtering, with its defaults.
struct CubemapgenChain {
  /// 0 is the source's.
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

/// Set if a Recipe can say what this many levels hold.
[[nodiscard]] std::optional<Recipe> recipe_of(const CubemapgenChain& chain, int size, int levels);

}  // namespace pbrbake
