#pragma once

#include "io/stage.h"
#include "pbrbake/volume.h"

/// The last step of a job: its result goes into a file or, if it has no output, stays in memory.
namespace pbrbake {

/// `save`, unless `file` is empty.
[[nodiscard]] Baked<Texture> deliver(const std::filesystem::path& file, Texture texture,
                                     const SaveOptions& options, const Context& context,
                                     const Annotations& notes = {});
[[nodiscard]] Baked<Volume> deliver(const std::filesystem::path& file, Volume volume,
                                    VolumePrecision precision, const SaveOptions& options,
                                    const Context& context);

/// Gives `texture` the layout that the options name, and the values that their format decodes to.
/// Of the files, only that of the lights is written. `tiles` are those of an atlas.
[[nodiscard]] Saved keep_in_memory(Texture& texture, const SaveOptions& options,
                                   const Context& context,
                                   const std::vector<TexelSpace>& tiles = {});

}  // namespace pbrbake
