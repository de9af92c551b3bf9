#pragma once

#include "io/container.h"
#include "io/deliver.h"
#include "io/interpret.h"
#include "io/output_names.h"
#include "jobs/definition.h"
#include "pbrbake/bake_material.h"
#include "pbrbake/lint.h"
#include "pbrbake/probes.h"
#include "pbrbake/sky.h"

/// The rows that several jobs have in their tables, and the steps that go with those rows.
namespace pbrbake {

/// The command line requires it, unless `path` is an optional.
template <typename Path>
Field output_field(Path& path, Extensions extensions) {
  Field row = field("-o,--output FILE", path, "The file to write");
  row.may_stay_in_memory = row.required = std::is_same_v<Path, fs::path>;
  return std::move(row).as(PathRole::output_file, std::move(extensions));
}

inline Field output_folder_field(fs::path& path, std::string help) {
  Field row = field("-o,--output DIR", path, std::move(help)).as(PathRole::output_folder).needed();
  row.may_stay_in_memory = true;
  return row;
}

/// For a job whose result can only be files.
inline Field only_files(Field output) {
  output.may_stay_in_memory = false;
  return output;
}

inline Field scene_field(fs::path& scene) {
  return field("scene FILE", scene, "A scene in TOML: see docs/probes.md")
      .as(PathRole::scene)
      .referring()
      .needed();
}

inline Field mesh_field(fs::path& mesh) {
  return field("mesh FILE", mesh, "An .obj, .gltf or .glb file").referring().needed();
}

inline Field usage_field(LoadOptions& options) {
  return field("--usage NAME", options.usage, "What a picture holds").by_default("by its name");
}

inline Field format_field(EncodeOptions& options, std::string_view usual) {
  Field row =
      field("--format,--precision NAME", options.format, "The texel format").by_default(usual);
  row.choices_text =
      "rgba16f, rgba32f, r11g11b10f, rgb9e5, rgbm, rgbp, rgba8, rgba16, r16, bc1, bc3, bc4, bc5, "
      "bc6h, bc6h-signed, bc7, uastc-hdr, or astc4x4 to astc12x12, with or without -hdr";
  return row;
}

inline Field target_field(std::optional<Target>& target) {
  return field("--target NAME", target, "Without --format, take the best one for these GPUs");
}

inline Field quality_field(EncodeOptions& options) {
  return field("--quality NAME", options.quality, "How long block compression searches");
}

inline Field rdo_field(EncodeOptions& options) {
  return field(
             "--rdo STRENGTH", options.rdo,
             "More error in BC formats, for a smaller size after zstd: 1 is hard to see, 8 strong")
      .within(rdo_strengths);
}

inline Field clip_field(EncodeOptions& options) {
  return field("--clip", options.clip,
               "Cut off light above the format's ceiling, and do not move it");
}

inline Field precision_field(VolumePrecision& precision) {
  return field("--format,--precision NAME", precision,
               "Floats of 16 or 32 bits. auto is half if that holds the values");
}

inline Field seed_field(int& seed) {
  return field("--seed N", seed, "Another seed gives another random pattern");
}

inline Field settings_field(std::optional<fs::path>& settings) {
  return field("--settings FILE", settings, "Use this instead of the nearest pbrbake.toml");
}

inline Field preset_field(std::optional<LintPreset>& preset) {
  return field("--preset NAME", preset, "The allowed ranges of values");
}

[[nodiscard]] Fields level_fields(int& levels);
[[nodiscard]] Fields water_fields(WetOptions& options);
[[nodiscard]] Fields load_fields(LoadOptions& options);
[[nodiscard]] Fields save_fields(
    SaveOptions& options,
    std::string_view usual_format = "rgba16f, or rgba32f if the values need it");
[[nodiscard]] Fields tone_fields(ToneMapper& mapper);
[[nodiscard]] Fields adjustment_fields(Adjustment& adjustment);
[[nodiscard]] Fields placement_fields(SaveOptions& save, Adjustment& adjustment);

/// For a job that reads an environment, adjusts it and writes the result.
template <typename Job>
Fields environment_fields(Job& job, Extensions extensions, Fields own) {
  return Fields{field("inputs FILE", job.inputs, "A panorama, cross, strip or cube, or six faces")
                    .as(PathRole::faces)
                    .needed(),
                output_field(job.output, std::move(extensions))} +
         std::move(own) + save_fields(job.save) + placement_fields(job.save, job.adjustment) +
         load_fields(job.load);
}

[[nodiscard]] Fields material_fields(MaterialSources& sources);
/// A flag that stands for --map with this role.
[[nodiscard]] Field map_field(std::string_view flag, MaterialSources& sources, std::string role,
                              std::string help);
/// With the list on standard input in place of `-`. Throws Error if no material is named.
[[nodiscard]] MaterialSources listed_sources(MaterialSources sources, bool may_be_none = false);

/// Keeps these files from being replaced.
void protect(SaveOptions& save, const Inputs& inputs);

/// Also keeps the scene's files from being replaced.
template <typename Job>
ProbeScene open_scene(Job& job, const Context& context) {
  ProbeScene scene(job.scene, context);
  protect(job.save, scene.files());
  return scene;
}

/// With the file's name as the hint of what a picture is. It keeps alpha, and takes a whole array.
[[nodiscard]] Wanted wanted_by_name(const fs::path& name, const LoadOptions& options);

/// `decode_all` for a painted sky, which is wanted as sRGB's codes. It sets `options` for that.
[[nodiscard]] std::vector<Decoded> decode_painted(const Inputs& inputs, LoadOptions& options,
                                                  const Context& context);

/// Memory holds all that .ktx2 does.
inline const Container& container_for(const fs::path& output) {
  return container_of(output.empty() ? "memory.ktx2" : output);
}

/// An environment goes into .dds and its like as a cube. Otherwise it keeps its layout, unless
/// `save` has another. This also sets the layout in `save`.
[[nodiscard]] Shape choose_shape(const fs::path& output, const LoadedTexture& input,
                                 SaveOptions& save);

/// For an output in a folder: `usual`, unless the options need another container.
[[nodiscard]] std::string extension_for(const SaveOptions& save, std::string_view usual);

/// Plans for levels whose number is known only when the job runs.
template <typename Job>
void plan_any_levels(const Job& job, PlannedFiles& files) {
  if (!container_of(job.output).holds_cubes())
    files.prefixes.push_back(prefix_of_levels(job.output));
}

/// Plans the output of a job that keeps its input's layout, and `levels` of its levels.
template <typename Job>
void plan_converted(const Job& job, int levels, PlannedFiles& files) {
  const bool from_faces = job.inputs.size() > 1 && !job.save.layout;
  files.writes = files_of_levels(job.output, 1, from_faces ? Layout::faces : job.save.layout);
  const Container* input = find_container(job.inputs.front());
  if (levels != 1 && input != nullptr && input->holds_cubes()) plan_any_levels(job, files);
}

}  // namespace pbrbake
