#pragma once

#include "scene/material.h"
#include "scene/second_uvs.h"

namespace pbrbake {

/// Where an OBJ file gives none. It is the format's own default.
inline constexpr float usual_obj_albedo = 0.8F;

/// One for each number that the model's parts may have. Throws Error, naming the file, if one
/// cannot be read or is not there.
[[nodiscard]] std::vector<Material> materials_of(const Model& model, const Context& context);

/// A model from an OBJ file as glTF, with `uvs` as its TEXCOORD_1. Warns of maps that are left out.
[[nodiscard]] GltfWriter gltf_from_obj(const Model& model, std::span<const Material> materials,
                                       const CornerUvs& uvs, const Context& context);

}  // namespace pbrbake
