#pragma once

#include "scene/lit_primitives.h"

namespace pbrbake {

/// The glTF file that `model` was read from, with the data and the pictures that it uses within it.
/// The layout is its TEXCOORD_1. Each instance has a mesh of its own, which shares all other data.
/// Lamps that are `baked` move into their nodes' extras, and otherwise back out. `attach_lightmaps`
/// must follow. Throws as GltfFile does.
[[nodiscard]] GltfWriter lit_gltf(const Model& model, const LightmapLayout& layout,
                                  bool baked_lamps, const Context& context);

}  // namespace pbrbake
