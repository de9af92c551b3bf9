#pragma once

#include <filesystem>

#include "pbrbake/texture.h"

namespace pbrbake {

/// What a texture is, by the last word of its name that is not a resolution: `hull_nor_gl_1k.png`
/// is a normal map and `Metal_Roughness.jpg` is data. A name that says nothing gives colour.
[[nodiscard]] Usage usage_from_name(const std::filesystem::path& file);

}  // namespace pbrbake
