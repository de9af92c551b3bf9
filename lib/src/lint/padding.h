#pragma once

#include "material/loader.h"

namespace pbrbake {

/// 0 on the empty ground between the islands of an atlas, going by its albedo. Unset if the albedo
/// does not look like an atlas on such ground.
[[nodiscard]] std::optional<Plane> find_islands(const LoadedMaterial& material);

}  // namespace pbrbake
