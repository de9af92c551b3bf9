#include "core/colour.h"
#include "jobs/describe.h"

namespace pbrbake {
namespace {

Fields fields(ConvertJob& job) {
  return environment_fields(job, texture_extensions(),
                            Fields{field("--size N", job.size, "Width of a face or of a panorama")
                                       .by_default("as the input"),
                                   usage_field(job.load)} +
                                level_fields(job.levels));
}

void plan(const ConvertJob& job, PlannedFiles& files) {
  plan_converted(job, job.levels, files);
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
  job.load.likely_environment |= job.size > 0 || job.adjustment != exposure_alone ||
                                 job.save.layout.value_or(Layout::flat) != Layout::flat ||
                                 extension_of(job.output) == ".env";
  const LoadedTexture input = load_by_name(job.inputs, job.load, context);
  Texture output = convert(
      input.texture,
      {choose_shape(job.output, input, job.save), job.size, job.levels, job.adjustment}, context);
  if (input.record && !output.recipe) {
    warn(context,
         "the output is no longer the chain that was baked, so it has no record of the bake");
  }
  // The input's own harmonics are better while they hold, since its level 0 may have been clipped.
  if (input.harmonics && job.adjustment == Adjustment{}) {
    job.save.harmonics = input.harmonics;
  } else if ((input.harmonics || extension_of(job.output) == ".env") &&
             output.shape != Shape::flat) {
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
