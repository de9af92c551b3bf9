#include "core/colour.h"
#include "jobs/edits.h"
#include "jobs/extracted_lights.h"
#include "material/file_names.h"
#include "sphere/adjustment.h"
#include "sphere/edges.h"
#include "sphere/layout.h"
#include "sphere/octahedron.h"

namespace pbrbake {
namespace {

Fields fields(ConvertJob& job) {
  return environment_fields(
      job, texture_extensions(),
      Fields{field("--size,--width N", job.size, "Width of a face, a panorama or a picture")
                 .by_default("as the input"),
             usage_field(job.load),
             field("--split", job.save.split, "Write each layer or slice to a file of its own"),
             field("--edge NAME", job.edge, "How to hide a cube's seams"),
             field("--edge-width N", job.edge_width, "Texels that a pull or an average reaches")} +
          edit_fields(job.edits) + level_fields(job.levels) +
          light_fields(job.extract_lights, job.save));
}

void plan(const ConvertJob& job, PlannedFiles& files) {
  plan_converted(job, job.levels, files);
  const Container* input = find_container(job.inputs.front());
  if (input != nullptr && input->holds_stacks() &&
      (job.save.split || !container_of(job.output).holds_stacks()))
    files.prefixes.push_back(prefix_of_layers(job.output));
  plan_lights(job.save, files);
}

std::string extension(const ConvertJob& job) {
  return extension_for(job.save, extension_of(job.inputs.front()));
}

/// Adds the input's lights, and those that are to be taken out of it, to what is saved.
void gather_lights(ConvertJob& job, LoadedTexture& input, const Context& context) {
  std::vector<DirectionalLight>& lights = job.save.lights;
  lights.insert(lights.end(), input.lights.begin(), input.lights.end());
  Texture& texture = input.texture;
  check_lights_follow(lights, job.edits);
  if (job.extract_lights > 0) {
    if (changes_colours(job.edits) || job.edits.rearrange.flip_rows)
      fail("lights cannot follow a flip or a swizzle. Extract them in a second step.");
    if (texture.shape == Shape::flat || texture.layers > 0)
      fail("--extract-lights needs one panorama or cube. --layout or --layer says which it is.");
    if (texture.levels.size() > 1 && job.levels != 1)
      fail("--extract-lights cannot take lights out of the input's mips. Add --no-mips.");
    extract_into(lights, texture.shape, texture.levels.front(), job.extract_lights,
                 naming(job.inputs.front(), context));
  }
  lights = adjusted_lights(lights, job.adjustment);
}

/// As `convert`, but each level is resampled once, straight into an octahedral map.
Texture octahedral_maps(const Texture& source, const ConvertJob& job, const Context& context) {
  check_edges(Layout::octahedral, job.edge);
  check_edge_width(job.edge, job.edge_width);
  check_adjustment(job.adjustment);
  check_range("--size", job.size, {0, std::sqrt(static_cast<double>(context.max_texels))});
  check_range("--levels", job.levels, {0, static_cast<double>(source.levels.size())});
  const Image& base = source.levels.front();
  const int size = job.size > 0                  ? job.size
                   : source.shape == Shape::cube ? 2 * base.width()
                                                 : base.height();
  const int count = std::min(job.levels > 0 ? job.levels : static_cast<int>(source.levels.size()),
                             full_level_count(size));
  Texture maps{.usage = source.usage, .glows = source.glows};
  for (int level = 0; level < count; ++level) {
    const OctahedralTarget target{level_size(size, level), job.edge,
                                  source_from_result(job.adjustment)};
    maps.levels.push_back(to_octahedral(source.shape, source.levels[level], target, context));
    expose(maps.levels.back(), job.adjustment.exposure_stops);
  }
  return maps;
}

Summary summarise(const ConvertJob& job, const Context& context) {
  return noting_no_lights(summarise_result(job, context), job);
}

}  // namespace

Baked<Texture> run(ConvertJob job, const Context& context) {
  check(fields(job));
  protect(job.save, job.inputs);
  check_output(job.output, job.save);
  const Adjustment exposure_alone{.exposure_stops = job.adjustment.exposure_stops};
  const bool turns = job.adjustment != exposure_alone;
  // All of these are for environments only.
  const bool on_sphere = turns || job.save.layout.value_or(Layout::flat) != Layout::flat ||
                         extension_of(job.output) == ".env" || job.extract_lights > 0 ||
                         job.edge != Edge::none;
  if (!on_sphere) {
    spare_other_maps(job.edits, job.inputs.front(), job.load, context);
    hint_from_edits(job.edits, job.load);
  }
  job.load.likely_environment |= on_sphere || (job.size > 0 && job.load.detect_layout);
  job.load.whole_stack = extension_of(job.output) != ".env";
  EncodeOptions& encoding = job.save.encoding;
  const bool may_choose = !encoding.format && container_of(job.output).holds(TexelFormat::rgba32f);
  if (!may_choose && encoding.format != TexelFormat::rgba32f)
    job.load.keep_negative = encoding.format == TexelFormat::bc6h_signed;
  LoadedTexture input = load_by_name(job.inputs, job.load, context);
  // No other format of single texels has negative values.
  if (may_choose && input.format == name_of(TexelFormat::bc6h_signed))
    encoding.format = TexelFormat::rgba32f;

  const bool whole = container_of(job.output).holds_stacks() && !job.save.split;
  if (whole || job.save.split) restore_depth(input, context);
  // Slices have no mips of their own.
  if (input.texture.depth > 0 && !whole) job.levels = 1;

  gather_lights(job, input, context);
  Shape shape = choose_shape(job.output, input, job.save);
  const bool octahedral = job.save.layout == Layout::octahedral;
  // A map that stays as it is need not become a cube on the way.
  if (octahedral && input.layout == Layout::octahedral && !turns && job.size == 0 &&
      job.extract_lights == 0 && job.edge == Edge::none) {
    Context quiet = context;
    quiet.on_warning = {};
    job.load.layout = Layout::flat;
    input = load_by_name(job.inputs, job.load, quiet);
    shape = Shape::flat;
  }
  // An array stays one of cubes, and each is resampled as it is written.
  if (shape == Shape::panorama && input.texture.layers > 0) shape = input.texture.shape;
  const bool flat = input.texture.shape == Shape::flat;
  if (flat) job.edits.resize.width = job.size;
  Texture output = octahedral && !flat && input.texture.layers == 0
                       ? octahedral_maps(input.texture, job, context)
                       : convert(input.texture,
                                 {shape, flat ? 0 : job.size, job.levels, job.adjustment, job.edge,
                                  job.edge_width},
                                 context);
  input.texture = {};
  output = swizzle_normals(edited(std::move(output), job.inputs.front(), job.edits, false, context),
                           job.edits);
  job.save.separate_alpha |= !job.edits.weigh_by_alpha.value_or(
      output.shape != Shape::flat ||
      (alpha_may_be_opacity(job.inputs.front()) && alpha_may_be_opacity(job.output)));
  if (extension_of(job.output) == ".env" && output.recipe &&
      !has_ggx_ramp(output.recipe, Ramp::babylon)) {
    fail(
        "Babylon.js would take the levels of {} for GGX with --ramp babylon, which they are not.\n"
        "`pbrbake prefilter` bakes a .env from it.",
        job.inputs.front().generic_string());
  }
  if (input.record && !output.recipe) warn_of_lost_record(context);
  // The input's own harmonics are better while they hold, since its level 0 may have been clipped.
  if (input.harmonics && job.adjustment == Adjustment{} && !changes_colours(job.edits)) {
    job.save.harmonics = input.harmonics;
  } else if ((input.harmonics || extension_of(job.output) == ".env") &&
             output.shape != Shape::flat && output.layers == 0) {
    job.save.harmonics =
        irradiance_harmonics({output.shape, map_texels<3>(output.levels.front())}, {}, context);
  }
  return save_texture(job.output, std::move(output), job.save, context);
}

Definition define_convert() {
  return define<ConvertJob>({"convert", "Change layout, size, rotation, container or texel format",
                             "pbrbake convert sky.hdr -o cube.dds --size 512\n"
                             "pbrbake convert sky.hdr -o face.exr --out-layout faces --rotate 90\n"
                             "pbrbake convert probes/*.hdr -o small/ --size 32"},
                            {fields, summarise, plan, extension});
}

}  // namespace pbrbake
