#pragma once

#include <filesystem>

#include "render/lighting.h"

namespace pbrbake {

/// A file's panorama or cube with all its levels or, if there is no such file, the built-in one of
/// that name.
[[nodiscard]] LitTexture open_environment(const std::filesystem::path& name,
                                          const Context& context);

}  // namespace pbrbake
