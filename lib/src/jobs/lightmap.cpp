#include "trace/lightmap.h"

#include <bit>
#include "core/wording.h"
#include "io/formats/formats.h"
#include "io/own_files.h"
#include "io/raster.h"
#include "io/stage.h"
#include "jobs/level_presets.h"
#include "jobs/lit_level.h"
#include "project/gltf_from_obj.h"
#include "scene/gltf_file.h"
#include "scene/lit_gltf.h"
#include "trace/layout.h"

namespace pbrbake {
namespace {

constexpr int usual_lightmap_samples = 128;

Fields fields(LightmapJob& job) {
  LightmapOptions& options = job.options;
  return Fields{field("model FILE", job.model, "An .obj, .gltf or .glb file").referring().needed(),
                output_field(job.output, {".glb", ".gltf"}),
                field("--preset NAME", job.preset, "The engine whose files and axes to take"),
                field("--size N", options.size, "Width and height of the lightmap, or of each page")
                    .within({16, 8192}),
                field("--texels-per-unit D", options.texels_per_unit,
                      "The density, on as many pages as it takes")
                    .within({1e-9, 1e9})
                    .by_default("the most that fits one page")} +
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
                field("--format,--precision NAME", job.format,
                      "The light's texels. auto is half if that holds the values")} +
         adjustment_fields(job.adjustment);
}

/// The light and its direction, for a page that counts from 0.
std::array<fs::path, 2> pictures_of(const LightmapJob& job, int page) {
  const std::string number = page == 0 ? "" : fmt::format("_{}", page + 1);
  const std::string_view extension = job.preset ? level_engine_of(*job.preset).lightmap_extension
                                     : job.format == LightmapFormat::uastc_hdr ? ".ktx2"
                                                                               : ".exr";
  return {with_suffix(job.output, "lightmap" + number).replace_extension(extension),
          with_suffix(job.output, "direction" + number).replace_extension(".png")};
}

void plan(const LightmapJob& job, PlannedFiles& files) {
  std::ranges::copy(pictures_of(job, 0), std::back_inserter(files.writes));
  if (!job.options.texels_per_unit) return;
  for (fs::path first : pictures_of(job, 0))
    files.prefixes.push_back(first.replace_extension().generic_string() + '_');
}

GltfWriter lit_model(const LitLevel& level, const LightmapLayout& layout, LightContent content,
                     const Context& context) {
  const Model& model = level.model();
  if (!model.gltf) return gltf_from_obj(model, level.materials(), layout, context);
  return reading_file(model.mesh.files.front(), [&] {
    return reading_gltf(
        [&] { return lit_gltf(model, layout, content == LightContent::all, context); });
  });
}

Image page_of(const Image& pages, int page) {
  Image image(pages.width(), pages.width());
  std::copy_n(pages.texel(0, page * pages.width()), image.values().size(), image.values().begin());
  return image;
}

/// glTF can hold only bytes, so the brightest thousandth is cut off.
LightmapPicture picture_for_model(Image light, const fs::path& file, const Context& context) {
  std::vector<float> values(light.values().begin(), light.values().end());
  const auto peak = values.end() - 1 - std::ssize(values) / 1000;
  std::ranges::nth_element(values, peak);
  const float intensity = *peak > 0 ? *peak : 1;
  for (float& value : light.values()) value = std::min(value / intensity, 1.0F);
  return {png_from_raster(to_raster(light, true, {.container = "png"}, context)), intensity,
          file.filename().generic_string()};
}

/// Stages all pages, and removes those of an earlier bake that had more.
Saved stage_pages(OutputFiles& files, const LightmapJob& job, const Lightmap& map,
                  const Context& context) {
  // In the order of LightmapFormat.
  constexpr std::array formats = {TexelFormat::rgba16f, TexelFormat::rgba32f, TexelFormat::rgba16f,
                                  TexelFormat::uastc_hdr};
  TexelFormat format = formats.at(static_cast<std::size_t>(job.format));
  // Light cannot be moved here, as the next texels may belong to another surface.
  if (const float ceiling = packing_of(format).codec->ceiling[0];
      std::ranges::max(map.light.values()) > ceiling) {
    if (job.format != LightmapFormat::automatic) {
      fail(Fault::does_not_fit,
           "the lightmap has values above {}, where {} ends.\nPass <format=full>.", ceiling,
           name_of(format));
    }
    format = TexelFormat::rgba32f;
  }
  const SaveOptions saving{.encoding = {.format = format}};
  Saved saved;
  for (int page = 0; page < map.pages; ++page) {
    const auto [light_file, direction_file] = pictures_of(job, page);
    const Texture light{.levels = {page_of(map.light, page)}};
    saved = stage(files, light_file, TextureView(light), saving, context);
    stage(files, direction_file,
          TextureView(Texture{.levels = {page_of(map.direction, page)}, .usage = Usage::data}), {},
          context);
  }
  for (int page = map.pages; remove_leftover(files, pictures_of(job, page)[0], context); ++page)
    remove_leftover(files, pictures_of(job, page)[1], context);
  return saved;
}

Summary summarise(LightmapJob& job, const Context& context) {
  const auto [saved, map] = run(job, context);
  Summary summary = wrote(
      saved.files,
      fmt::format("{}{} px, {}, {:.3g} texels a unit, {:.0f} % covered",
                  map.pages > 1 ? fmt::format("{} pages of ", map.pages) : "", job.options.size,
                  map.charts > 0 ? counted(map.charts, "UV island") : "its own UVs",
                  map.texels_per_unit, 100 * map.coverage));
  summary.json.update({{"format", saved.format},
                       {"size", job.options.size},
                       {"pages", map.pages},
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
  if (job.preset == Preset::babylon &&
      !std::has_single_bit(static_cast<unsigned>(job.options.size))) {
    fail(Fault::bad_option,
         "<size> is {}, but Babylon.js loads a lightmap only if that is a power of two",
         job.options.size);
  }
  if (job.preset && job.format == LightmapFormat::uastc_hdr && job.preset != Preset::threejs &&
      job.preset != Preset::threejs_cubeuv) {
    fail(Fault::bad_option, "the engine of the {} preset does not load uastc-hdr",
         name_of(*job.preset));
  }
  const bool mirrored = job.preset && level_engine_of(*job.preset).mirrors_models;
  const LitLevel level(job.model, job.trace, job.adjustment, !occlusion, context);
  const std::vector<fs::path> inputs = level.files();
  const auto [light_file, direction_file] = pictures_of(job, 0);
  for (const fs::path& file : {job.output, light_file, direction_file}) {
    if (!job.output.empty()) check_replaceable(file, inputs);
  }
  const LightmapLayout layout = locating(in_file(job.model), [&] {
    return lay_out_lightmap(level.tracer(), job.options, naming(job.model, context));
  });
  // The model comes first, so that a fault in it shows before the long step.
  GltfWriter model =
      job.output.empty() ? GltfWriter() : lit_model(level, layout, job.options.content, context);
  if (job.output.empty() && !layout.own_uvs) {
    fail(Fault::unsuitable_input,
         "{} needs new UVs for its lightmap, and so an <output> to hold them", job.model);
  }

  Lightmap map = bake_lightmap(level.tracer(), layout, job.options,
                               job.trace.samples.value_or(usual_lightmap_samples), context);
  if (!(std::ranges::max(map.light.values()) > 0)) {
    warn(context, "black-lightmap",
         "the lightmap is black, as no light of this <content> reaches a side of any surface that "
         "is seen");
  }
  for (std::size_t i = 0; mirrored && i < map.direction.values().size(); i += 3)
    map.direction.values()[i] = 1 - map.direction.values()[i];
  if (job.output.empty()) return {{.format = "rgba32f"}, std::move(map)};
  std::vector<LightmapPicture> pictures;
  pictures.reserve(map.pages);
  for (int page = 0; page < map.pages; ++page) {
    pictures.push_back(
        picture_for_model(page_of(map.light, page), pictures_of(job, page)[0], context));
  }
  reading_file(job.model, [&] { reading_gltf([&] { attach_lightmaps(model, pictures); }); });
  OutputFiles files(inputs, context);
  files.add(job.output, {as_bytes(std::move(model).finish(extension_of(job.output) == ".glb"))});
  Saved saved = stage_pages(files, job, map, context);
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
