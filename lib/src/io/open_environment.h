#pragma once

#include "pbrbake/io.h"
#include "sphere/row_source.h"

namespace pbrbake {

/// Throws Error if it is a preset's atlas.
void refuse_atlas(const LoadedTexture& loaded, const std::filesystem::path& file);

/// `load_environment`, and the lights that the file's record has.
[[nodiscard]] SkyAndLights load_sky_and_lights(const std::vector<std::filesystem::path>& files,
                                               const LoadOptions& options, const Context& context);

/// One panorama of at least `least_texels`, to be read in bands and never held whole. Unset for
/// anything else, for a container that does not allow that, and for a file with a record. The
/// result refers to `context`.
[[nodiscard]] std::optional<RowSource> open_in_bands(
    const std::vector<std::filesystem::path>& files, const LoadOptions& options,
    const Context& context, long long least_texels = large_panorama_texels);

}  // namespace pbrbake
