#pragma once

#include "pbrbake/context.h"
#include "pbrbake/image.h"

namespace pbrbake {

/// The texels of `brdf_table` for Brdf::charlie.
[[nodiscard]] Image sheen_table(int size, const Context& context);

}  // namespace pbrbake
