#include "core/colour.h"
#include "jobs/describe.h"
#include "jobs/edits.h"

namespace pbrbake {
namespace {

Fields fields(ConvertJob& job) {
  return environment_fields(
      job, texture_extensions(),
      Fields{field("--size,--width N", job.size, "Width of a face, a panorama or a picture")
                 .by_default("as the input"),
             usage_field(job.load),
             field("--split", job.save.split, "Write each layer or slice to a file of its own")} +
          edit_fields(job.edits) + level_fields(job.levels));
}

void plan(const ConvertJob& job, PlannedFiles& files) {
  plan_converted(job, job.levels, files);
  const Container* input = find_container(job.inputs.front());
  if (input != nullptr && input->holds_stacks() &&
      (job.save.split || !container_of(job.output).holds_stacks()))
    files.prefixes.push_back(prefix_of_layers(job.output));
}

std::string extension(const ConvertJob& job) {
  return extension_for(job.save, extension_of(job.inputs.front()));
}

}  // namespace

Baked<Texture> run(ConvertJob job, const Context& context) {
  check(fields(job));
  protect(job.save, job.inputs);
  check_output(job.output, job.save);
  const Adjustment exposure_alone{.exposure_stops = job.adjustment.exposure_stops};
  // All of these are for environments only.
  const bool on_sphere = job.adjustment != exposure_alone ||
                         job.save.layout.value_or(Layout::flat) != Layout::flat ||
                         extension_of(job.output) == ".env";
  if (!on_sphere) hint_from_edits(job.edits, job.load);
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

  Shape shape = choose_shape(job.output, input, job.save);
  // An array stays one of cubes, and each is resampled as it is written.
  if (shape == Shape::panorama && input.texture.layers > 0) shape = input.texture.shape;
  const bool flat = input.texture.shape == Shape::flat;
  if (flat) job.edits.size.width = job.size;
  Texture output =
      convert(input.texture, {shape, flat ? 0 : job.size, job.levels, job.adjustment}, context);
  input.texture = {};
  output = swizzle_normals(edited(std::move(output), job.inputs.front(), job.edits, false, context),
                           job.edits);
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
                            {fields, summarise_result, plan, extension});
}

}  // namespace pbrbake
