#pragma once

#include "core/output_files.h"
#include "io/container.h"
#include "io/picture_tags.h"
#include "pbrbake/io.h"
#include "sphere/levels.h"

/// `save` without its last step, for writing several files as one. The caller commits `files`.
namespace pbrbake {

/// What a file says beyond what its texture and SaveOptions do.
struct Annotations {
  /// With either, the texture is one flat picture: its stacked slices, or a grading strip.
  std::optional<GradingDepths> grading{};
  std::optional<VolumeGrid> grid{};
  PictureTags tags{};
  /// As in `write_ktx`.
  bool for_filament = false;
  /// As in FileRecord.
  std::string traced{};
};

/// The result lists no files.
Saved stage(OutputFiles& files, const std::filesystem::path& file, const TextureView& texture,
            const SaveOptions& options, const Context& context, const Annotations& notes = {});

/// For a container that holds stacks. `own` is what the texture says of itself. Returns the
/// `packed_bytes` of Saved.
std::size_t stage(OutputFiles& files, const std::filesystem::path& file, const PackedLevels& levels,
                  const Storage& storage, const FileRecord& own, const SaveOptions& options,
                  const Context& context);

/// Stages one texture and commits it.
Saved save_view(const std::filesystem::path& file, const TextureView& texture,
                const SaveOptions& options, const Context& context, const Annotations& notes = {});

void stage(OutputFiles& files, const std::filesystem::path& file, const Harmonics& harmonics,
           std::span<const DirectionalLight> lights);

/// Each level is twice as wide as a cube's face, or as high as a panorama.
[[nodiscard]] Texture as_octahedral(const TextureView& texture, const Context& context);

/// Stages the options' file of lights, if they name one.
void stage_lights(OutputFiles& files, const SaveOptions& options, const Mat3& gltf_from_cube = {});

}  // namespace pbrbake
