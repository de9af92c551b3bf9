#pragma once

#include <variant>
#include "io/interpret.h"
#include "sphere/row_source.h"

namespace pbrbake {

/// Throws Error if it is a preset's atlas.
void refuse_atlas(const LoadedTexture& loaded, const std::filesystem::path& file);

/// Interprets what `decode_all` returns as `load_environment` does, with the lights that its record
/// has.
[[nodiscard]] SkyAndLights as_sky(std::vector<Decoded> pictures, const LoadOptions& options,
                                  const Context& context);

/// One panorama of at least `least_texels` is read in bands and never held whole, if its container
/// allows that and it has no record. Anything else is decoded. The result refers to `context`.
[[nodiscard]] std::variant<RowSource, std::vector<Decoded>> open_or_decode(
    const Inputs& files, const LoadOptions& options, const Context& context,
    long long least_texels = large_panorama_texels);

}  // namespace pbrbake
