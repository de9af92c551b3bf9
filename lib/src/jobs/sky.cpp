#include "jobs/describe.h"

namespace pbrbake {
namespace {

struct SkyJob {
  Inputs inputs{};
  std::filesystem::path output{};
  ToneMapper tone_mapper{};
  Adjustment adjustment{};
  LoadOptions load{};
  SaveOptions save{};
};

Fields fields(SkyJob& job) {
  Fields all = environment_fields(job, {".exr", ".hdr", ".dds", ".ktx", ".ktx2"},
                                  tone_fields(job.tone_mapper));
  std::ranges::find(all, "--transfer", &Field::label)->default_text = "linear";
  return all;
}

void plan(const SkyJob& job, PlannedFiles& files) {
  plan_converted(job, /*levels=*/0, files);
}

std::string extension(const SkyJob& job) {
  return extension_for(job.save, ".exr");
}

Summary summarise(SkyJob& job, const Context& context) {
  protect(job.save, job.inputs);
  check_output(job.output, job.save);
  job.load.usage = Usage::colour;
  job.load.likely_environment = job.load.keep_alpha = true;
  std::vector<Decoded> pictures = decode_painted(job.inputs, job.load, context);
  Interpreted input = interpret(std::move(pictures), {job.load}, context);
  for (Image& level : input.texture.levels)
    level = inverse_tone_map(std::move(level), job.tone_mapper, context);
  const Shape shape = choose_shape(job.output, input, job.save);
  return summary_of(deliver(
      job.output, convert(input.texture, {.shape = shape, .adjustment = job.adjustment}, context),
      job.save, context));
}

}  // namespace

Definition define_sky() {
  return define<SkyJob>({"sky", "Make a painted sky HDR, by inverse tone mapping",
                         "pbrbake sky painted.png -o painted.exr\n"
                         "pbrbake sky painted.png -o painted.dds --tone-scale 1.01"},
                        {fields, summarise, plan, extension});
}

}  // namespace pbrbake
