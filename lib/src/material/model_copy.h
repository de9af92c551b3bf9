#pragma once

#include <filesystem>
#include <map>
#include <string>

namespace pbrbake {

/// The text of an engine's material for its copy, in which the paths lead to the copies of its
/// pictures. `copies` has those by their originals. All paths are full ones. Paths that already
/// lead there stay as they are.
[[nodiscard]] std::string with_paths_of_copies(
    std::string_view text, const std::filesystem::path& file, const std::filesystem::path& copy,
    const std::map<std::filesystem::path, std::filesystem::path>& copies);

}  // namespace pbrbake
