#pragma once

#include "material/layers.h"
#include "shading/water.h"

namespace pbrbake {

/// The maps that water changes. Throws Error, with the cause alone, if the material lacks one that
/// is needed.
[[nodiscard]] std::vector<const MapView*> maps_to_wet(const LoadedMaterial& material,
                                                      const WetOptions& options);

/// Wets one of those maps in `copy`, and returns whether any texel changed.
bool wet_map(const LoadedMaterial& material, const MapView& map, const WetOptions& options,
             const Raster& copy, const Context& context);

/// Wets the layer of one of those maps. A factor becomes a picture if the water changes it
/// unevenly.
void wet_layer(const LoadedMaterial& material, const WetOptions& options, Layer& layer,
               const Context& context);

}  // namespace pbrbake
