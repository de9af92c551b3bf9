#pragma once

#include <fmt/format.h>

#include "jobs/shared_fields.h"
#include "pbrbake/jobs.h"
#include "sphere/levels.h"

/// The words and the JSON with which several jobs describe their results.
namespace pbrbake {

/// "128 px cube, 8 levels"
[[nodiscard]] std::string describe_size(const Texture& texture);
/// Of the texture, only the shape and the usage count.
[[nodiscard]] std::string describe_size(const Texture& texture, const Extent& extent);
[[nodiscard]] std::string describe_cube(int size, std::size_t levels);
/// "bc1, range scale 12.5"
[[nodiscard]] std::string describe_format(std::string_view format, float range_scale);
/// "blinn-brdf lobe, gloss scale 10, bias 1"
[[nodiscard]] std::string describe_recipe(const Recipe& recipe);
/// "power 2048", "roughness 0.25" or "mirror"
[[nodiscard]] std::string describe_gloss(const LevelGloss& gloss);
/// "9 harmonics, window 7.84"
[[nodiscard]] std::string describe_harmonics(const Harmonics& harmonics);
/// The constants of the grading shader, as its source.
[[nodiscard]] std::string describe_grading(const GradingDepths& depths);
/// "sky.dds", or "sky_m0.exr and 7 more"
[[nodiscard]] std::string describe_files(const std::vector<std::filesystem::path>& files);

[[nodiscard]] Json recipe_json(const Recipe& recipe);
[[nodiscard]] Json harmonics_json(const Harmonics& harmonics);
[[nodiscard]] Json grading_json(const GradingDepths& depths);
/// The shortest decimal that reads back as this float.
[[nodiscard]] Json float_json(float value);
/// The size of each level's face or picture.
[[nodiscard]] Json levels_json(const Texture& texture);
/// "layers" for an array, "depth" for a volume, and otherwise no key.
[[nodiscard]] Json stack_json(const Texture& texture);
/// Adds the power or the roughness, if there is one.
void add_gloss(Json& level, const LevelGloss& gloss);

/// Adds a table of them to the output, and "lights" to the JSON, if there are any.
/// As in Saved. The summary must have its note of the files.
void add_packed_size(Summary& summary, std::size_t bytes);
void add_lights(Summary& summary, const std::vector<DirectionalLight>& lights);

/// Says which files were written, in a note and as "files". `details` follows them in the note.
[[nodiscard]] Summary wrote(const std::vector<fs::path>& files, std::string_view details = {});
/// Also gives the format. `json` has the "levels", which get their loss of light.
[[nodiscard]] Summary summary_of(const Saved& saved, std::string_view content, Json json);
[[nodiscard]] Summary summary_of(const Saved& saved, Texture texture);
/// For a texture that was never whole in memory. `kind` has its shape and its usage.
[[nodiscard]] Summary summary_of(const Saved& saved, const Texture& kind, const Extent& extent);
[[nodiscard]] Summary summary_of(const Saved& saved, Volume volume);
[[nodiscard]] Summary summary_of(BakedMaterials baked);

template <typename Content>
Summary summary_of(Baked<Content> baked) {
  return summary_of(baked.saved, std::move(baked.content));
}

[[nodiscard]] std::string describe_grid(const Image& slices, const VolumeGrid& grid);
[[nodiscard]] Json grid_json(const Image& slices, const VolumeGrid& grid);

}  // namespace pbrbake
