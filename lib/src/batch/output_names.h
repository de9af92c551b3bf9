#pragma once

#include "pbrbake/preset.h"

namespace pbrbake {

/// The files that `save` writes for a texture with this many levels.
[[nodiscard]] std::vector<std::filesystem::path> files_of_levels(const std::filesystem::path& file,
                                                                 int levels,
                                                                 std::optional<Layout> layout);

/// Those that `bake_preset` writes.
[[nodiscard]] std::vector<std::filesystem::path> files_of_preset(Preset preset,
                                                                 const std::filesystem::path& file,
                                                                 const PrefilterOptions& options,
                                                                 std::optional<Layout> layout);

}  // namespace pbrbake
