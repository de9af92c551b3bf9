#include "trace/lightmap.h"

#include "codec/half.h"
#include "core/wording.h"
#include "io/stage.h"
#include "jobs/lit_level.h"
#include "project/model_materials.h"
#include "scene/gltf_file.h"

namespace pbrbake {
namespace {

constexpr int usual_lightmap_samples = 128;

Fields fields(LightmapJob& job) {
  LightmapOptions& options = job.options;
  return Fields{field("model FILE", job.model, "An .obj, .gltf or .glb file").referring().needed(),
                output_field(job.output, {".glb", ".gltf"}),
                field("--size N", options.size, "Width and height of the lightmap")
                    .within({16, 8192})} +
         trace_fields(job.trace, usual_lightmap_samples) + content_fields(options.content) +
         Fields{toggle("--occlusion", options.content, LightContent::occlusion,
                       "The same as --content occlusion"),
                field("--occlusion-distance D", options.occlusion_distance,
                      "What is further away hides nothing")
                    .within({1e-9, 1e15})
                    .by_default("any"),
                toggle("--no-denoise", options.denoise, false, "Leave the noise in"),
                field("--new-uvs", options.new_uvs,
                      "Make new UVs even if the model's own second UVs are sound"),
                precision_field(job.precision)} +
         adjustment_fields(job.adjustment);
}

/// The light, and its direction.
std::array<fs::path, 2> pictures_beside(const fs::path& model) {
  return {with_suffix(model, "lightmap").replace_extension(".exr"),
          with_suffix(model, "direction").replace_extension(".png")};
}

void plan(const LightmapJob& job, PlannedFiles& files) {
  std::ranges::copy(pictures_beside(job.output), std::back_inserter(files.writes));
}

std::string model_with_uvs(const LitLevel& level, const LightmapLayout& layout, bool binary,
                           const Context& context) {
  const Model& model = level.model();
  if (!model.gltf)
    return gltf_from_obj(model, level.materials(), layout.uvs, context).finish(binary);
  const CornerUvs none;
  return reading_file(model.mesh.files.front(), [&] {
    return reading_gltf([&] {
      return gltf_with_second_uvs(model, layout.places.empty() ? none : layout.uvs, context)
          .finish(binary);
    });
  });
}

Summary summarise(LightmapJob& job, const Context& context) {
  const auto [saved, map] = run(job, context);
  Summary summary =
      wrote(saved.files,
            fmt::format("{} px, {}, {:.3g} texels a unit, {:.0f} % covered", job.options.size,
                        map.charts > 0 ? counted(map.charts, "UV island") : "its own UVs",
                        map.texels_per_unit, 100 * map.coverage));
  summary.json.update({{"format", saved.format},
                       {"size", job.options.size},
                       {"own_uvs", map.charts == 0},
                       {"charts", map.charts},
                       {"texels_per_unit", map.texels_per_unit},
                       {"coverage", map.coverage}});
  if (job.output.empty()) {
    summary.textures = {{"light", {.levels = {map.light}}},
                        {"direction", {.levels = {map.direction}, .usage = Usage::data}}};
  }
  return summary;
}

}  // namespace

Baked<Lightmap> run(LightmapJob job, const Context& context) {
  check(fields(job));
  const bool occlusion = job.options.content == LightContent::occlusion;
  if (job.options.occlusion_distance && !occlusion)
    fail(Fault::bad_option, "<occlusion-distance> is for <occlusion>");
  if (occlusion && job.trace.sky)
    fail(Fault::unsuitable_input, "occlusion holds no light, so it takes no <sky>");
  const LitLevel level(job.model, job.trace, job.adjustment, !occlusion, context);
  const std::vector<fs::path> inputs = level.files();
  const auto [light_file, direction_file] = pictures_beside(job.output);
  for (const fs::path& file : {job.output, light_file, direction_file}) {
    if (!job.output.empty()) check_replaceable(file, inputs);
  }
  const LightmapLayout layout = locating(in_file(job.model), [&] {
    return lay_out_lightmap(level.model(), job.options, naming(job.model, context));
  });
  // The model comes first, so that a fault in it shows before the long step.
  OutputFiles files(inputs, context);
  if (!job.output.empty()) {
    files.add(
        job.output,
        {as_bytes(model_with_uvs(level, layout, extension_of(job.output) == ".glb", context))});
  } else if (!layout.places.empty()) {
    fail(Fault::unsuitable_input,
         "{} needs new UVs for its lightmap, and so an <output> to hold them", job.model);
  }

  Lightmap map = bake_lightmap(level.tracer(), layout, job.options,
                               job.trace.samples.value_or(usual_lightmap_samples), context);
  if (!(std::ranges::max(map.light.values()) > 0)) {
    warn(context, "black-lightmap",
         "the lightmap is black, as no light of this <content> reaches the front of any surface");
  }
  if (job.output.empty()) return {{.format = "rgba32f"}, std::move(map)};
  const Texture light{.levels = {map.light}};
  // Light cannot be moved here, as the next texels may belong to another surface.
  if (job.precision == VolumePrecision::half && exceeds(TextureView(light), max_half, context)) {
    fail(Fault::does_not_fit,
         "the lightmap has values above {}, where halves end.\nPass <format=full>.", max_half);
  }
  SaveOptions saving;
  if (job.precision != VolumePrecision::automatic) {
    saving.encoding.format =
        job.precision == VolumePrecision::half ? TexelFormat::rgba16f : TexelFormat::rgba32f;
  }
  Saved saved = stage(files, light_file, TextureView(light), saving, context);
  stage(files, direction_file,
        TextureView(Texture{.levels = {map.direction}, .usage = Usage::data}), {}, context);
  saved.files = files.commit();
  return {saved, std::move(map)};
}

Definition define_lightmap() {
  return define<LightmapJob>(
      {"lightmap", "Trace a level's light into a directional lightmap, with UVs for it",
       "pbrbake lightmap yard.obj --sky sky.hdr --size 64 -o lit.glb\n"
       "pbrbake lightmap yard.obj --occlusion --occlusion-distance 1 --size 64 -o shaded.glb"},
      {fields, summarise, plan});
}

}  // namespace pbrbake
