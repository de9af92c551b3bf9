#pragma once

#include <filesystem>
#include <string_view>
#include <vector>

#include "pbrbake/texture.h"

namespace pbrbake {

/// What a texture is, by its name as `lint` reads it: `hull_nor_gl_1k.png`
/// is a normal map and `Metal_Roughness.jpg` is data. A name that says nothing gives colour.
[[nodiscard]] Usage usage_from_name(const std::filesystem::path& file);

/// The paths in a list as version control tools and shells print it: one to a line or separated by
/// zero bytes, in UTF-8 or UTF-16, and perhaps quoted as Git does.
[[nodiscard]] std::vector<std::filesystem::path> parse_file_list(std::string_view list);

}  // namespace pbrbake
