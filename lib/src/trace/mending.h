#pragma once

#include "scene/lightmap_layout.h"
#include "trace/sides.h"
#include "trace/texel_map.h"

/// The steps that make a lightmap right under bilinear filtering, in the order that they are taken.
namespace pbrbake {

/// A texel just behind the hidden side of a wall, such as one under a terrain, takes the light of
/// those in front of it.
void light_backs_of_walls(const TexelMap& map, const LevelGeometry& geometry,
                          const HiddenSides& hidden, const LightmapLayout& layout,
                          std::span<LitTexel> texels, const Context& context);

/// Where a thin wall parts texels that can be seen and are filtered together, the bright ones take
/// the dark one's light. A shadow at the foot of a wall is far less of a fault than light that
/// leaks under it.
void stop_leaks(const TexelMap& map, const LevelGeometry& geometry, const LightmapLayout& layout,
                std::span<LitTexel> texels, const Context& context);

/// Gives empty texels, and covered ones that are filtered with open ones, the light of their
/// neighbours in the same island.
void fill_padding(const TexelMap& map, const LightmapLayout& layout, std::span<LitTexel> texels);

/// Makes the two sides of each seam between islands agree.
void stitch_seams(const TexelMap& map, const Model& model, const LightmapLayout& layout,
                  std::span<LitTexel> texels);

}  // namespace pbrbake
