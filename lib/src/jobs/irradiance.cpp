#include "core/text.h"
#include "core/wording.h"
#include "filter/prefilter_for_layout.h"
#include "io/decoded.h"
#include "jobs/extracted_lights.h"
#include "jobs/level_presets.h"
#include "jobs/lit_level.h"
#include "jobs/preset_files.h"
#include "jobs/scene_file.h"
#include "probe/volume_grid.h"
#include "project/file_names.h"
#include "sphere/adjustment.h"
#include "trace/traced_volume.h"

namespace pbrbake {
namespace {

using Light = std::variant<Harmonics, Texture, Volume>;

constexpr int usual_volume_samples = 1024;

Fields fields(IrradianceJob& job) {
  const auto set_window = [&job](const Value& value) {
    const std::string word = lower_case(to_text(value));
    job.never_negative = word == "auto";
    job.window = parse_number<double>(word);
    constexpr auto words = std::to_array<std::string_view>({"auto", "none"});
    if (!job.window && std::ranges::count(words, word) == 0)
      fail(Fault::bad_option, "auto, none or a width such as 8.{}", did_you_mean(word, words));
  };
  Extensions extensions = texture_extensions(".env");
  extensions.insert(extensions.begin(), ".json");
  Fields all = environment_fields(
      job, extensions,
      Fields{field("--preset NAME", job.preset, "The engine whose axes and layout to take"),
             field("--harmonics N", job.harmonics, "Number of coefficients in a .json: 9 or 25")
                 .by_default(HarmonicsOptions().count),
             field("--window WIDTH", ValueKind::text,
                   "Reduces ringing: a width, none, or auto for no negative light", set_window)
                 .by_default("auto"),
             field("--size N", job.size, "Face size of a cube, a power of two")
                 .by_default(diffuse_cube_options().size),
             field("--spacing S", job.spacing, "Distance between the points of a scene's volume")
                 .by_default("a sixteenth of its length"),
             field("--exact", job.exact, "Make the cube with the slow brute-force reference"),
             field("--model FILE", job.model,
                   "Trace a scene's volume in this model, without its probes' cubes")
                 .referring()} +
          trace_fields(job.trace, usual_volume_samples) + content_fields(job.content) +
          light_fields(job.extract_lights, job.save));
  all.front().help += "; or a scene or a model, for a volume";
  return all;
}

bool is_scene(const IrradianceJob& job) {
  return job.inputs.size() == 1 && extension_of(job.inputs[0]) == ".toml";
}

/// The model that the volume is traced in, if it is traced.
std::optional<fs::path> model_of(const IrradianceJob& job) {
  if (job.inputs.size() == 1 &&
      (is_gltf_name(job.inputs[0]) || extension_of(job.inputs[0]) == ".obj"))
    return job.inputs[0].name();
  return is_scene(job) ? job.model : std::nullopt;
}

bool has_cube_options(const IrradianceJob& job) {
  const SaveOptions& save = job.save;
  return job.size || save.encoding.format || save.encoding.range_scale || save.layout ||
         save.dx10 || save.zstd_level || save.encoding.rdo > 0;
}

HarmonicsOptions harmonics_options(const IrradianceJob& job) {
  return {job.harmonics.value_or(HarmonicsOptions().count), job.window,
          job.never_negative.value_or(!job.window), job.adjustment};
}

Volume traced_volume(IrradianceJob& job, const fs::path& model, const Context& context) {
  if (job.content == LightContent::occlusion)
    fail(Fault::bad_option, "<content=occlusion> is for lightmaps");
  const std::optional<Bounds> of_scene =
      is_scene(job) ? std::optional(influence_bounds(read_scene_alone(job.inputs[0], context)))
                    : std::nullopt;
  const LitLevel level(model, job.trace, job.adjustment, true, context);
  protect(job.save, level.files());
  Bounds whole = bounds_of(level.model());
  whole = {whole.least + level.model().origin, whole.most + level.model().origin};
  const IrradianceGrid grid(of_scene.value_or(whole), {job.spacing, harmonics_options(job)});
  return trace_volume(level.tracer(), grid, harmonics_options(job), job.content,
                      job.trace.samples.value_or(usual_volume_samples), context);
}

Volume mixed_volume(IrradianceJob& job, const Context& context) {
  const ProbeScene scene(job.inputs[0], context);
  protect(job.save, scene.files());
  return irradiance_volume(scene, {job.spacing, harmonics_options(job)}, context);
}

Baked<Light> write_volume(IrradianceJob& job, const Context& context) {
  const std::optional<Preset> preset = job.preset;
  if (preset) {
    const std::string_view extension = level_engine_of(*preset).volume_extension;
    // The web's engines all take harmonics for one place.
    if (extension_of(job.output) != extension &&
        (extension_of(job.output) != ".json" || preset == Preset::bevy)) {
      fail(Fault::bad_option, "the {} preset writes a volume as {}, so <output> must end in that",
           name_of(*preset), extension);
    }
  } else if (!job.output.empty()) {
    require_extension(job.output, {".dds", ".ktx2"});
  }
  const TexelFormat format = job.save.encoding.format.value_or(TexelFormat::rgba16f);
  if (job.size || job.exact || (format != TexelFormat::rgba16f && format != TexelFormat::rgba32f)) {
    fail(Fault::bad_option,
         "a volume takes <spacing>, not <size> or <exact>, and its <format> is half or full");
  }
  if (job.extract_lights > 0 || job.save.lights_file)
    fail(Fault::bad_option, "<extract-lights> and <lights-file> are for a sky, not a scene");
  const std::optional<fs::path> model = model_of(job);
  Volume volume = model ? traced_volume(job, *model, context) : mixed_volume(job, context);
  if (preset) {
    const Saved saved = save_volume_for(*preset, volume, job.output, job.save, context);
    return {saved, std::move(volume)};
  }
  const auto precision = !job.save.encoding.format        ? VolumePrecision::automatic
                         : format == TexelFormat::rgba16f ? VolumePrecision::half
                                                          : VolumePrecision::full;
  auto [saved, content] = deliver(job.output, std::move(volume), precision, job.save, context);
  return {saved, std::move(content)};
}

Baked<Light> write_harmonics(IrradianceJob& job, const Context& context) {
  if (has_cube_options(job)) {
    fail(Fault::bad_option,
         "<size>, <format> and the like are for a cube, but .json holds harmonics");
  }
  const Environment sky =
      load_sky(job.inputs, job.load, job.extract_lights, job.save.lights, context);
  if (const std::optional<Preset> preset = job.preset) {
    job.adjustment = one_after_another(frame_of(*preset, sky), job.adjustment);
    // Harmonics are in the axes of the world, which only a mirror parts from those of the cube.
    if (!level_engine_of(*preset).mirrors_models)
      job.adjustment = one_after_another(job.adjustment, cube_from_model(*preset));
  }
  const Harmonics harmonics = irradiance_harmonics(sky, harmonics_options(job), context);
  job.save.lights = adjusted_lights(job.save.lights, job.adjustment);
  OutputFiles files(job.save.inputs, context);
  if (!job.output.empty()) stage(files, job.output, harmonics, job.save.lights);
  stage_lights(files, job.save);
  const Saved saved{.files = files.commit(), .lights = job.save.lights};
  return {saved, harmonics};
}

Baked<Light> write_cube(IrradianceJob& job, const Context& context) {
  if (job.harmonics || job.window || job.never_negative)
    fail(Fault::bad_option, "<harmonics> and <window> are for a .json output");
  const std::optional<Preset> preset = job.preset;
  if (preset && atlas_of(*preset) == nullptr)
    job.save = with_defaults(*preset, job.output, job.save);
  check_output(job.output, job.save);
  const RowSource sky = [&]() -> RowSource {
    if (!preset) return open_sky(job, context);
    Environment whole =
        load_sky(job.inputs, job.load, job.extract_lights, job.save.lights, context);
    job.adjustment = one_after_another(frame_of(*preset, whole), job.adjustment);
    return whole;
  }();
  PrefilterOptions options = diffuse_cube_options();
  options.size = job.size.value_or(options.size);
  options.exact = job.exact;
  options.adjustment = job.adjustment;
  Texture cube = prefilter_for_layout(job.save.layout, sky, options, context);
  job.save.lights = adjusted_lights(job.save.lights, job.adjustment);
  auto [saved, content] = deliver(job.output, std::move(cube), job.save, context);
  return {saved, std::move(content)};
}

void plan(const IrradianceJob& job, PlannedFiles& files) {
  if (is_scene(job) && !job.model) files.scene = job.inputs[0].name();
  if (extension_of(job.output) == ".json") return;
  files.writes = job.preset && (is_scene(job) || model_of(job))
                     ? files_of_volume(job.output)
                     : files_of_levels(job.output, 1, job.save.layout);
  plan_lights(job.save, files);
}

std::string extension(const IrradianceJob& job) {
  if (job.preset && (is_scene(job) || model_of(job)))
    return std::string(level_engine_of(*job.preset).volume_extension);
  return is_scene(job) || model_of(job) || has_cube_options(job) ? extension_for(job.save, ".dds")
                                                                 : ".json";
}

Summary summarise(IrradianceJob& job, const Context& context) {
  auto [saved, light] = run(job, context);
  if (auto* cube = std::get_if<Texture>(&light))
    return noting_no_lights(summary_of(saved, std::move(*cube)), job);
  if (auto* volume = std::get_if<Volume>(&light)) return summary_of(saved, std::move(*volume));
  Summary summary = wrote(saved.files, describe_harmonics(std::get<Harmonics>(light)));
  summary.json.update(harmonics_json(std::get<Harmonics>(light)));
  add_lights(summary, saved.lights);
  return noting_no_lights(summary, job);
}

}  // namespace

Baked<Light> run(IrradianceJob job, const Context& context) {
  check(fields(job));
  protect(job.save, job.inputs);
  if (job.model && !is_scene(job)) {
    fail(Fault::bad_option,
         "<model> is for a scene, which is a .toml file.\nA model alone is the input itself.");
  }
  if (!model_of(job) && (job.trace.sky || job.trace.samples || job.content != LightContent::all)) {
    fail(Fault::bad_option,
         "<sky>, <samples> and <content> are for a volume that is traced in a model");
  }
  if (is_scene(job) || model_of(job)) return write_volume(job, context);
  if (job.spacing)
    fail(Fault::bad_option, "<spacing> is for a scene, which is a .toml file, or for a model");
  const bool harmonics = job.output.empty() ? !has_cube_options(job) && !job.exact
                                            : extension_of(job.output) == ".json";
  return harmonics ? write_harmonics(job, context) : write_cube(job, context);
}

Definition define_irradiance() {
  return define<IrradianceJob>(
      {"irradiance", "Bake diffuse light: harmonics or a cube from a sky, or a volume from a scene",
       "pbrbake irradiance sky.hdr -o sky.json\n"
       "pbrbake irradiance sky.hdr -o diffuse.ktx2 --size 64\n"
       "pbrbake irradiance level.toml -o volume.dds --spacing 2\n"
       "pbrbake irradiance level.toml --model yard.obj --sky sky.hdr -o traced.dds --spacing 4"},
      {fields, summarise, plan, extension});
}

}  // namespace pbrbake
