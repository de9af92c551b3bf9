#include "jobs/describe.h"

namespace pbrbake {
namespace {

Fields fields(ProbeMixJob& job) {
  return Fields{scene_field(job.scene), output_field(job.output, texture_extensions(".env")),
                field("--at X,Y,Z", job.at, "The point of interest").needed()} +
         save_fields(job.save);
}

}  // namespace

Baked<Texture> run(ProbeMixJob job, const Context& context) {
  check(fields(job));
  const ProbeScene scene = open_scene(job, context);
  return deliver(job.output, mix_probes(scene, job.at, context, &job.save.lights), job.save,
                 context);
}

Definition define_probe_mix() {
  return define<ProbeMixJob>({"probe mix", "Mix the probes' cubes for a point",
                              "pbrbake probe mix level.toml --at 1,1.7,0 -o here.dds"},
                             {fields, summarise_result, plan_any_levels});
}

}  // namespace pbrbake
