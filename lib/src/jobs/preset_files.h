#pragma once

#include "filter/atlas.h"
#include "io/stage.h"
#include "pbrbake/preset.h"

namespace pbrbake {

/// The extension of the files that the engine loads.
[[nodiscard]] std::string_view extension_of(Preset preset);

/// Null if the engine loads a cube.
[[nodiscard]] const Atlas* atlas_of(Preset preset);

/// Takes a direction of a glTF model to the one in the engine's cube that shows it.
[[nodiscard]] Adjustment cube_from_model(Preset preset);
/// Takes a source to the engine's cube.
[[nodiscard]] Adjustment frame_of(Preset preset, const RowSource& source);

/// With the engine's format and packing where these are unset.
[[nodiscard]] SaveOptions with_defaults(Preset preset, const std::filesystem::path& file,
                                        const SaveOptions& saving);

/// The files that `bake_preset` writes.
[[nodiscard]] std::vector<std::filesystem::path> files_of_preset(Preset preset,
                                                                 const std::filesystem::path& file,
                                                                 const PrefilterOptions& options,
                                                                 std::optional<Layout> layout);

/// `bake_preset`, which also returns the chain or the atlas. Without a file, it bakes only that.
[[nodiscard]] Baked<Texture> deliver_preset(Preset preset, const RowSource& source,
                                            const std::filesystem::path& file,
                                            const PrefilterOptions& options,
                                            const SaveOptions& saving, const Context& context,
                                            Annotations notes = {});

}  // namespace pbrbake
