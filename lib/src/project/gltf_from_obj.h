#pragma once

#include "scene/lit_primitives.h"
#include "scene/material.h"

namespace pbrbake {

/// A model from an OBJ file as glTF, with the layout as its TEXCOORD_1. `attach_lightmaps` must
/// follow. Warns of maps that are left out.
[[nodiscard]] GltfWriter gltf_from_obj(const Model& model, std::span<const Material> materials,
                                       const LightmapLayout& layout, const Context& context);

}  // namespace pbrbake
