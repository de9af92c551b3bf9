#pragma once

#include "material/layers.h"

namespace pbrbake {

/// Commands that write maps read an engine's materials only if one of their files is named. In a
/// folder, they change the pictures and leave the materials alone.
[[nodiscard]] bool names_engine_file(const MaterialSources& sources);

using MakeLayers = std::function<Layers(const LoadedMaterial&, const Context&)>;

/// `convert_materials`, for the layers that `make_layers` gives.
[[nodiscard]] BakedMaterials convert_layers(const MaterialSources& sources,
                                            const std::filesystem::path& folder,
                                            const MaterialOptions& options,
                                            const MakeLayers& make_layers, const Context& context);

}  // namespace pbrbake
