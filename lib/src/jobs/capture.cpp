#include "trace/capture.h"

#include <fmt/ranges.h>
#include <bit>

#include "core/hash.h"
#include "core/text.h"
#include "core/wording.h"
#include "io/decoded.h"
#include "io/deliver.h"
#include "io/stage.h"
#include "jobs/extracted_lights.h"
#include "jobs/lit_level.h"
#include "jobs/preset_files.h"
#include "jobs/scene_file.h"
#include "pbrbake/version.h"
#include "trace/enclosure.h"
#include "trace/parallax_fit.h"

namespace pbrbake {
namespace {

constexpr int usual_capture_samples = 64;
constexpr std::string_view probe_placeholder = "{probe}";

Fields fields(CaptureJob& job) {
  Field output = output_field(job.output, texture_extensions());
  output.own_placeholder = probe_placeholder;
  return Fields{field("model FILE", job.model, "An .obj, .gltf or .glb file").referring().needed(),
                output,
                field("--at X,Y,Z", job.at, "Where to capture"),
                field("--scene FILE", job.scene,
                      "Capture each probe of this scene instead. Its name replaces {probe} in the "
                      "output"),
                field("--preset NAME", job.preset, "Also prefilter, for this engine"),
                field("--size N", job.size, "Face size").within({1, 4096}),
                toggle("--no-denoise", job.denoise, false, "Leave the noise in"),
                field("--fit-parallax", job.fit_parallax,
                      "Fit a parallax box to the walls round each probe"),
                field("--fitted-scene FILE", job.fitted_scene,
                      "Write a copy of the scene with those boxes")
                    .as(PathRole::output_file, {".toml"})} +
         trace_fields(job.trace, usual_capture_samples) +
         light_fields(job.extract_lights, job.save) + save_fields(job.save) +
         placement_fields(job.save, job.adjustment);
}

/// The output, with the placeholder added if it has none.
std::string name_pattern(const fs::path& output) {
  const bool has_one = output.generic_string().find(probe_placeholder) != std::string::npos;
  return (has_one ? output : with_suffix(output, probe_placeholder)).generic_string();
}

fs::path file_of_probe(const fs::path& output, std::string name) {
  // A name must not lead to another folder, or be one that Windows refuses.
  std::ranges::replace_if(
      name,
      [](unsigned char c) {
        return c <= ' ' || std::string_view(R"(/\:*?"<>|.)").find(static_cast<char>(c)) !=
                               std::string_view::npos;
      },
      '_');
  std::string text = name_pattern(output);
  for (std::size_t at = 0; (at = text.find(probe_placeholder, at)) != std::string::npos;
       at += name.size())
    text.replace(at, probe_placeholder.size(), name);
  return text;
}

std::optional<Preset> preset_of(const CaptureJob& job) {
  return !job.preset && extension_of(job.output) == ".env" ? Preset::babylon : job.preset;
}

PrefilterOptions filtering_of(Preset preset, int size) {
  PrefilterOptions options = preset_options(preset);
  // PlayCanvas's size is that of its whole atlas.
  options.size = preset == Preset::playcanvas ? std::max(options.size, 4 * size) : size;
  return options;
}

/// Where one probe goes.
struct ProbeOutput {
  fs::path file;
  SaveOptions save;
  std::vector<fs::path> files{};

  ProbeOutput(const CaptureJob& job, const std::string& name) : file(job.output), save(job.save) {
    if (job.scene && !file.empty()) file = file_of_probe(file, name);
    if (const auto& lights = job.save.lights_file; lights && job.scene)
      save.lights_file = file_of_probe(*lights, name);
    save.model_axes = true;
    if (file.empty()) return;
    const std::optional<Preset> preset = preset_of(job);
    files = preset ? files_of_preset(*preset, file, filtering_of(*preset, job.size), save.layout)
                   : files_of_levels(file, 1, save.layout);
    if (const auto& lights = save.lights_file) files.push_back(*lights);
  }
};

void plan(const CaptureJob& job, PlannedFiles& files) {
  files.writes = job.scene ? std::vector<fs::path>() : ProbeOutput(job, "").files;
  for (const fs::path& output : {job.output, job.save.lights_file.value_or(job.output)}) {
    const std::string pattern = name_pattern(output);
    if (job.scene) files.prefixes.push_back(pattern.substr(0, pattern.find(probe_placeholder)));
  }
  if (job.fitted_scene) files.writes.push_back(*job.fitted_scene);
}

/// Of all that a probe's files are made from. `level` is the hash of that.
std::string hash_of_probe(const CaptureJob& job, const std::string& level,
                          const Position& position) {
  const SaveOptions& save = job.save;
  const EncodeOptions& encoding = save.encoding;
  const auto number = [](const auto& option) { return option ? static_cast<int>(*option) : -1; };
  return hash_of(fmt::format(
      "{} {} {} {} {} {} {} {} {} {} {} {} {} {} {} {}", version(), level, fmt::join(position, ","),
      job.size, number(job.trace.samples), job.denoise, job.extract_lights, number(preset_of(job)),
      number(encoding.format), name_of(encoding.quality), encoding.range_scale.value_or(0),
      encoding.clip, encoding.rdo, number(save.layout), save.dx10, number(save.zstd_level)));
}

/// Stages a probe's files as they are, if they have this hash. Returns whether it sees any light.
std::optional<bool> keep_probe(const ProbeOutput& output, const std::string& hash,
                               CapturedProbe& probe, OutputFiles& files) {
  // What a job wrote is none of its inputs, so no log hears of this.
  const Context quiet;
  LoadedTexture loaded;
  std::vector<std::string> contents(output.files.size());
  try {
    const Record record = decode_all({output.files.front()}, {}, quiet).front().tags.record;
    if (!record || record->traced != hash) return std::nullopt;
    loaded = load_texture({output.files.front()}, {}, quiet);
    for (std::size_t i = 0; i < contents.size(); ++i)
      contents[i] = as_text(InputFile(output.files[i], quiet).bytes());
  } catch (const Error&) {
    return std::nullopt;
  }
  for (std::size_t i = 0; i < contents.size(); ++i)
    files.add(output.files[i], {as_bytes(contents[i])}, loaded.format);
  probe.saved = {output.files, loaded.format, loaded.range_scale, {}, loaded.lights};
  probe.kept = true;
  return std::ranges::max(statistics(loaded.texture).max) > 0;
}

void deliver_probe(const CaptureJob& job, Image cube, ProbeOutput output, const std::string& hash,
                   CapturedProbe& probe, const Context& context) {
  extract_into(output.save.lights, Shape::cube, cube, job.extract_lights, context);
  Baked<Texture> baked;
  if (const std::optional<Preset> preset = preset_of(job)) {
    baked = deliver_preset(*preset, Environment(Shape::cube, std::move(cube), true), output.file,
                           filtering_of(*preset, job.size), output.save, context, {.traced = hash});
  } else {
    Texture texture{Shape::cube};
    texture.levels.push_back(std::move(cube));
    baked = deliver(output.file, std::move(texture), output.save, context, {.traced = hash});
  }
  probe.saved = baked.saved;
  if (output.file.empty()) probe.cube = std::move(baked.content);
}

std::vector<CapturedProbe> probes_of(const CaptureJob& job, const Context& context) {
  if (job.at.has_value() == job.scene.has_value())
    fail(Fault::bad_option, "give either <at=X,Y,Z> or <scene=FILE>");
  if (job.fitted_scene && !job.scene) {
    fail(Fault::bad_option,
         "<fitted-scene> needs a <scene>.\nFor one point, <fit-parallax> prints its box.");
  }
  std::vector<CapturedProbe> probes;
  if (job.at) {
    if (name_pattern(job.output) == job.output.generic_string())
      fail(Fault::bad_option, "the output has {}, which needs a <scene>", probe_placeholder);
    check_range("the distance of <at> from 0", length(to_vec3(*job.at)), {0, 1e15});
    probes.push_back({.position = *job.at});
  }
  if (job.scene) {
    const SceneContent scene = read_scene_alone(*job.scene, context);
    scene.require_probes();
    for (const Probe& probe : scene.probes)
      probes.push_back({probe.name, to_array(probe.position)});
  }
  return probes;
}

void warn_of_place(const CapturedProbe& probe, bool on_surface, bool lit, const Context& context) {
  const std::string_view fault =
      on_surface          ? "is on a surface, and sees both its sides.\nMove it into the room."
      : probe.inside_wall ? "is inside a wall: all round it are the backs of surfaces.\nMove it, "
                            "or turn the faces of its room inwards."
      : !lit              ? "sees no light, so its cube is black."
                          : "";
  if (fault.empty()) return;
  warn(context, "misplaced-probe", "the probe {}at {} {}",
       probe.name.empty() ? "" : fmt::format("'{}' ", printable(probe.name)),
       fmt::join(probe.position, ", "), fault);
}

Summary summarise(CaptureJob& job, const Context& context) {
  const std::vector<CapturedProbe> probes = run(job, context);
  std::vector<fs::path> files;
  std::string boxes;
  std::size_t packed = 0;
  std::string format = probes.front().saved.format;
  Json list = Json::array();
  for (const auto& [name, position, saved, inside_wall, box, cube, kept] : probes) {
    files.insert(files.end(), saved.files.begin(), saved.files.end());
    packed += saved.packed_bytes;
    // One probe may need rgba32f for what it sees.
    if (saved.format == name_of(TexelFormat::rgba32f)) format = saved.format;
    list.push_back({{"name", name},
                    {"position", position},
                    {"files", saved.files},
                    {"format", saved.format},
                    {"inside_wall", inside_wall},
                    {"kept", kept}});
    Summary lights;
    add_lights(lights, saved.lights);
    if (!saved.lights.empty()) list.back()["lights"] = lights.json["lights"];
    if (!saved.lights.empty() && !name.empty()) boxes += fmt::format("{}:\n", printable(name));
    boxes += lights.output;
    if (!box) continue;
    list.back()["parallax"] = {
        {"position", box->position}, {"half_size", box->half_size}, {"rotation", box->yaw_degrees}};
    boxes += fmt::format(
        R"(parallax = {{ shape = "box", position = [{}], half_size = [{}], rotation = {} }}{}{})"
        "\n",
        fmt::join(box->position, ", "), fmt::join(box->half_size, ", "), box->yaw_degrees,
        name.empty() ? "" : "  # ", printable(name));
  }
  if (job.fitted_scene) files.push_back(*job.fitted_scene);
  const auto kept = std::ranges::count(probes, true, &CapturedProbe::kept);
  const std::optional<Preset> preset = preset_of(job);
  Summary summary = wrote(
      files,
      fmt::format("{}, {}{}",
                  preset ? fmt::format("for {}", name_of(*preset)) : describe_cube(job.size, 1),
                  format, kept > 0 ? fmt::format(", {} unchanged", counted(kept, "probe")) : ""));
  summary.output = boxes;
  for (const CapturedProbe& probe : probes) summary.textures[probe.name] = probe.cube;
  summary.json.update({{"format", format}, {"probes", list}});
  add_packed_size(summary, packed);
  return summary;
}

}  // namespace

std::vector<CapturedProbe> run(CaptureJob job, const Context& context) {
  check(fields(job));
  std::vector<CapturedProbe> probes = probes_of(job, context);
  if (const std::optional<Preset> preset = preset_of(job)) {
    if (!std::has_single_bit(static_cast<unsigned>(job.size)))
      fail(Fault::bad_option, "<size> is {}, but a <preset> needs a power of two", job.size);
    check_output(*preset, job.output, job.save);
  } else {
    check_output(job.output, job.save);
  }
  const LitLevel level(job.model, job.trace, job.adjustment, true, context);
  protect(job.save, level.files());
  if (job.scene) protect(job.save, {*job.scene});
  const Cubemap sky = level.sky_cube(job.size, context);
  const LevelGeometry& geometry = level.tracer().geometry();

  OutputFiles files(job.save.inputs, context);
  const std::string level_hash = job.scene && !job.output.empty() ? level.hash() : "";
  std::vector<ParallaxBox> boxes;
  for (std::size_t i = 0; i < probes.size(); ++i) {
    CapturedProbe& probe = probes[i];
    const Vec3 at = to_vec3(probe.position) - level.model().origin;
    Context part = context;
    if (context.on_progress) {
      part.on_progress = [&](std::string_view step, double done) {
        context.on_progress(step,
                            (static_cast<double>(i) + done) / static_cast<double>(probes.size()));
      };
    }
    const ProbeOutput output(job, probe.name);
    const std::string hash =
        level_hash.empty() ? "" : hash_of_probe(job, level_hash, probe.position);
    std::optional<bool> lit = hash.empty() ? std::nullopt : keep_probe(output, hash, probe, files);
    if (!lit) {
      Image cube =
          capture_cube(level.tracer(), sky, at, job.trace.samples.value_or(usual_capture_samples),
                       job.denoise, part)
              .image();
      lit = std::ranges::max(cube.values()) > 0;
      deliver_probe(job, std::move(cube), output, hash, probe, files.gathering(context));
    }
    probe.inside_wall = is_inside_wall(geometry, at, *lit);
    warn_of_place(probe, geometry.surface_at(to_float4(at)).has_value(), *lit, context);
    if (job.fit_parallax || job.fitted_scene)
      probe.parallax = boxes.emplace_back(fit_parallax_box(geometry, at));
  }
  if (job.scene && job.fitted_scene) {
    files.add(*job.fitted_scene,
              {as_bytes(scene_with_boxes(*job.scene, *job.fitted_scene, boxes, context))});
  }
  files.commit();
  return probes;
}

Definition define_capture() {
  return define<CaptureJob>(
      {"capture", "Trace the light that arrives at a point of a level, as a cube",
       "pbrbake capture yard.obj --at 0,1.7,0 --sky sky.hdr --size 32 -o probe.dds\n"
       "pbrbake capture yard.obj --scene level.toml --sky sky.hdr --size 32 -o "
       "'captured/{probe}.dds'"},
      {fields, summarise, plan});
}

}  // namespace pbrbake
