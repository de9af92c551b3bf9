#include "trace/capture.h"

#include <fmt/ranges.h>

#include "core/text.h"
#include "io/stage.h"
#include "jobs/lit_level.h"
#include "jobs/scene_file.h"

namespace pbrbake {
namespace {

constexpr int usual_capture_samples = 64;
constexpr std::string_view probe_placeholder = "{probe}";

Fields fields(CaptureJob& job) {
  Field output = output_field(job.output, texture_extensions(".env"));
  output.own_placeholder = probe_placeholder;
  return Fields{field("model FILE", job.model, "An .obj, .gltf or .glb file").referring().needed(),
                output,
                field("--at X,Y,Z", job.at, "Where to capture"),
                field("--scene FILE", job.scene,
                      "Capture each probe of this scene instead. Its name replaces {probe} in the "
                      "output"),
                field("--size N", job.size, "Face size").within({1, 4096}),
                field("--fit-parallax", job.fit_parallax,
                      "Fit a parallax box to the walls round each probe"),
                field("--fitted-scene FILE", job.fitted_scene,
                      "Write a copy of the scene with those boxes")
                    .as(PathRole::output_file, {".toml"})} +
         trace_fields(job.trace, usual_capture_samples) + save_fields(job.save) +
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

void plan(const CaptureJob& job, PlannedFiles& files) {
  files.writes.clear();
  const std::string pattern = name_pattern(job.output);
  if (job.scene) files.prefixes.push_back(pattern.substr(0, pattern.find(probe_placeholder)));
  if (!job.scene) files.writes = files_of_levels(job.output, 1, job.save.layout);
  if (job.fitted_scene) files.writes.push_back(*job.fitted_scene);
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
  std::string format = probes.front().saved.format;
  Json list = Json::array();
  for (const auto& [name, position, saved, inside_wall, box, cube] : probes) {
    files.insert(files.end(), saved.files.begin(), saved.files.end());
    // One probe may need rgba32f for what it sees.
    if (saved.format == name_of(TexelFormat::rgba32f)) format = saved.format;
    list.push_back({{"name", name},
                    {"position", position},
                    {"files", saved.files},
                    {"format", saved.format},
                    {"inside_wall", inside_wall}});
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
  Summary summary = wrote(files, fmt::format("{}, {}", describe_cube(job.size, 1), format));
  summary.output = boxes;
  for (const CapturedProbe& probe : probes) summary.textures[probe.name] = probe.cube;
  summary.json.update({{"format", format}, {"probes", list}});
  return summary;
}

}  // namespace

std::vector<CapturedProbe> run(CaptureJob job, const Context& context) {
  check(fields(job));
  std::vector<CapturedProbe> probes = probes_of(job, context);
  check_output(job.output, job.save);
  const LitLevel level(job.model, job.trace, job.adjustment, true, context);
  protect(job.save, level.files());
  if (job.scene) protect(job.save, {*job.scene});
  const Cubemap sky = level.sky_cube(job.size, context);
  const LevelGeometry& geometry = level.tracer().geometry();

  OutputFiles files(job.save.inputs, context);
  std::vector<ParallaxBox> boxes;
  for (std::size_t i = 0; i < probes.size(); ++i) {
    CapturedProbe& probe = probes[i];
    const Vec3 at = to_vec3(probe.position);
    Context part = context;
    if (context.on_progress) {
      part.on_progress = [&](std::string_view step, double done) {
        context.on_progress(step,
                            (static_cast<double>(i) + done) / static_cast<double>(probes.size()));
      };
    }
    Texture cube{Shape::cube};
    cube.levels.push_back(capture_cube(level.tracer(), sky, at,
                                       job.trace.samples.value_or(usual_capture_samples), part)
                              .image());
    const bool lit = std::ranges::max(cube.levels[0].values()) > 0;
    probe.inside_wall = is_inside_wall(geometry, at, lit);
    warn_of_place(probe, geometry.touches_surface(to_float4(at)), lit, context);
    if (job.fit_parallax || job.fitted_scene)
      probe.parallax = boxes.emplace_back(fit_parallax_box(geometry, at));
    if (job.output.empty()) {
      probe.saved = keep_in_memory(cube, job.save, context);
      probe.cube = std::move(cube);
      continue;
    }
    const fs::path file = job.scene ? file_of_probe(job.output, probe.name) : job.output;
    probe.saved = stage(files, file, TextureView(cube), job.save, context);
    probe.saved.files = files_of_levels(file, 1, job.save.layout);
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
