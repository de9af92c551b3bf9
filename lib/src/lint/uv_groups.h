#pragma once

#include "material/loader.h"

namespace pbrbake {

/// A material once for each way in which its maps lie on its meshes: nearly always once. Each holds
/// the maps that lie so, and those of the others that the rules need, moved to match. The rest
/// count as missing.
[[nodiscard]] std::vector<LoadedMaterial> uv_groups(const LoadedMaterial& material,
                                                    const Context& context);

}  // namespace pbrbake
