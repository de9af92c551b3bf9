#pragma once

#include "io/interpret.h"
#include "sphere/row_source.h"

namespace pbrbake {

/// Throws Error if it is a preset's atlas.
void refuse_atlas(const LoadedTexture& loaded, const std::filesystem::path& file);

/// Interprets what `decode_all` returns as `load_environment` does, with the lights that its record
/// has.
[[nodiscard]] SkyAndLights as_sky(std::vector<Decoded> pictures, const LoadOptions& options,
                                  const Context& context);

/// One panorama of at least `least_texels`, to be read in bands and never held whole. Unset for
/// anything else, for a container that does not allow that, and for a file with a record. The
/// result refers to `context`.
[[nodiscard]] std::optional<RowSource> open_in_bands(
    const Inputs& files, const LoadOptions& options, const Context& context,
    long long least_texels = large_panorama_texels);

}  // namespace pbrbake
