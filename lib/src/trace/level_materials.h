#pragma once

#include "scene/model.h"
#include "scene/sampler.h"

namespace pbrbake {

/// The albedo, emission and opacity of each material, and then of a plain one for parts that have
/// none. Throws Error, naming the file, if one of their pictures cannot be read.
[[nodiscard]] std::vector<SurfaceMaterial> load_level_materials(const Model& model,
                                                                std::vector<Material> materials,
                                                                const Context& context);

}  // namespace pbrbake
