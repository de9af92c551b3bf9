#pragma once

#include "jobs/describe.h"
#include "pbrbake/preset.h"
#include "pbrbake/volume.h"

/// How engines take a level's lightmap and its irradiance volume.
namespace pbrbake {

struct LevelEngine {
  Preset preset;
  std::string_view lightmap_extension;
  std::string_view volume_extension;
  /// It negates x when it imports a glTF model.
  bool mirrors_models = false;
};

/// Throws Error if the preset has no files for a level.
[[nodiscard]] const LevelEngine& level_engine_of(Preset preset);

/// What `save_volume_for` writes.
[[nodiscard]] std::vector<fs::path> files_of_volume(const fs::path& file);

/// Writes a volume of nine harmonics in the engine's own layout and axes.
Saved save_volume_for(Preset preset, const Volume& volume, const fs::path& file,
                      const SaveOptions& options, const Context& context);

}  // namespace pbrbake
