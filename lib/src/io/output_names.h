#pragma once

#include "pbrbake/io.h"

/// How outputs are named. Saving and planning both go by these.
namespace pbrbake {

/// In lower case, with its dot.
[[nodiscard]] std::string extension_of(const std::filesystem::path& file);
/// Throws Error unless the file has one of these.
void require_extension(const std::filesystem::path& file,
                       const std::vector<std::string_view>& extensions);

/// `sky.exr` and `m0` give `sky_m0.exr`.
[[nodiscard]] std::filesystem::path with_suffix(std::filesystem::path file,
                                                std::string_view suffix);

/// The files that hold a texture with this many levels, level by level and face by face.
[[nodiscard]] std::vector<std::filesystem::path> files_of_levels(const std::filesystem::path& file,
                                                                 int levels,
                                                                 std::optional<Layout> layout);
/// How the paths of those files start, if there are several levels.
[[nodiscard]] std::string prefix_of_levels(std::filesystem::path file);

/// For one layer of an array, or one slice of a volume.
[[nodiscard]] std::filesystem::path file_of_layer(const std::filesystem::path& file, int layer);
[[nodiscard]] std::string prefix_of_layers(std::filesystem::path file);

}  // namespace pbrbake
