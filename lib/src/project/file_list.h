#pragma once

#include <filesystem>
#include <string_view>
#include <vector>

namespace pbrbake {

/// The paths in a list as version control tools and shells print it: one to a line or separated by
/// zero bytes, in UTF-8 or UTF-16, and perhaps quoted as Git does.
[[nodiscard]] std::vector<std::filesystem::path> parse_file_list(std::string_view list);

}  // namespace pbrbake
