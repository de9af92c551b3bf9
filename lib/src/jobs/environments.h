#pragma once

#include <optional>

#include "io/decoded.h"
#include "render/lighting.h"

namespace pbrbake {

/// A file's panorama or cube with all its levels or, if there is no such file, the built-in one of
/// that name.
[[nodiscard]] LitTexture open_environment(const Input& input, const Context& context);

/// Unset if it is a flat picture.
[[nodiscard]] std::optional<LitTexture> as_environment(Decoded picture, const Context& context);

}  // namespace pbrbake
