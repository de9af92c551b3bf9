#pragma once

#include "scene/material.h"
#include "scene/model.h"

namespace pbrbake {

/// One for each number that the model's parts may have. Throws Error, naming the file, if one
/// cannot be read or is not there.
[[nodiscard]] std::vector<Material> materials_of(const Model& model, const Context& context);

}  // namespace pbrbake
