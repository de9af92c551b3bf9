#pragma once

#include "material/material.h"

namespace pbrbake {

/// The lit materials of a .gltf or .glb file, each once for each workflow that it has.
/// Throws Error with the cause alone.
[[nodiscard]] std::vector<Material> gltf_materials(const std::filesystem::path& file,
                                                   const Context& context);

}  // namespace pbrbake
