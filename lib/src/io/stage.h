#pragma once

#include "core/output_files.h"
#include "pbrbake/io.h"
#include "sphere/levels.h"

/// `save` without its last step, for writing several files as one. The caller commits `files`.
namespace pbrbake {

/// The result lists no files. `for_filament` is as in `write_ktx`.
Saved stage(OutputFiles& files, const std::filesystem::path& file, const TextureView& texture,
            const SaveOptions& options, const Context& context, bool for_filament = false);

/// Stages one texture and commits it. With `grading`, the texture is what the file is to hold: the
/// stacked slices for .dds and .ktx2, and otherwise a strip.
Saved save_view(const std::filesystem::path& file, const TextureView& texture,
                const SaveOptions& options, const Context& context,
                const std::optional<GradingDepths>& grading = {});

void stage(OutputFiles& files, const std::filesystem::path& file, const Harmonics& harmonics,
           std::span<const DirectionalLight> lights);

/// Stages the options' file of lights, if they name one.
void stage_lights(OutputFiles& files, const SaveOptions& options, const Mat3& gltf_from_cube = {});

}  // namespace pbrbake
