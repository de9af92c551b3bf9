#include "jobs/describe.h"

namespace pbrbake {
namespace {

struct ProbeMixJob {
  std::filesystem::path scene{};
  Position at{};
  std::filesystem::path output{};
  SaveOptions save{};
};

Fields fields(ProbeMixJob& job) {
  return Fields{scene_field(job.scene), output_field(job.output, texture_extensions(".env")),
                field("--at X,Y,Z", job.at, "The point of interest").needed()} +
         save_fields(job.save);
}

Summary summarise(ProbeMixJob& job, const Context& context) {
  const ProbeScene scene = open_scene(job, context);
  return summary_of(
      deliver(job.output, mix_probes(scene, job.at, context, &job.save.lights), job.save, context));
}

}  // namespace

Definition define_probe_mix() {
  return define<ProbeMixJob>({"probe mix", "Mix the probes' cubes for a point",
                              "pbrbake probe mix level.toml --at 1,1.7,0 -o here.dds"},
                             {fields, summarise, plan_any_levels});
}

}  // namespace pbrbake
