#pragma once

#include "trace/texel_map.h"
#include "trace/uv_islands.h"

/// The steps that make a lightmap right under bilinear filtering, in the order that they are taken.
namespace pbrbake {

/// Where a wall stands between texels that are filtered together, the bright ones take the dark
/// one's light. A shadow at the foot of a wall is far less of a fault than light that leaks under
/// it.
void stop_leaks(const TexelMap& map, std::span<LitTexel> texels, const Context& context);

/// Gives hidden and empty texels the light of their neighbours. Within one of `places`, only that
/// island's light is used.
void fill_padding(const TexelMap& map, std::span<const AtlasPlace> places,
                  std::span<LitTexel> texels);

/// Makes the two sides of each seam between islands agree, where the surface is smooth across it.
void stitch_seams(const TexelMap& map, const CornerUvs& uvs, std::span<const std::uint32_t> twins,
                  std::span<LitTexel> texels);

}  // namespace pbrbake
