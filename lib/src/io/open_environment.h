#pragma once

#include "pbrbake/io.h"
#include "sphere/row_source.h"

namespace pbrbake {

/// As `load_environment`, but a large panorama in `.hdr` or OpenEXR is left to be read in bands.
/// The result refers to `context`.
[[nodiscard]] RowSource open_environment(const std::vector<std::filesystem::path>& files,
                                         const LoadOptions& options, const Context& context,
                                         long long least_texels = large_panorama_texels);

}  // namespace pbrbake
