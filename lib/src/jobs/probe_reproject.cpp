#include "jobs/describe.h"

namespace pbrbake {
namespace {

struct ProbeReprojectJob {
  std::filesystem::path scene{};
  Position at{};
  /// Empty is the probe that weighs most there.
  std::string probe{};
  std::filesystem::path output{};
  SaveOptions save{};
};

Fields fields(ProbeReprojectJob& job) {
  return Fields{scene_field(job.scene), output_field(job.output, texture_extensions(".env")),
                field("--at X,Y,Z", job.at, "The new point").needed(),
                field("--probe NAME", job.probe, "The probe to move")
                    .by_default("the one that weighs most there")} +
         save_fields(job.save);
}

Summary summarise(ProbeReprojectJob& job, const Context& context) {
  const ProbeScene scene = open_scene(job, context);
  return summary_of(deliver(job.output,
                            reproject_probe(scene, job.probe, job.at, context, &job.save.lights),
                            job.save, context));
}

}  // namespace

Definition define_probe_reproject() {
  return define<ProbeReprojectJob>(
      {"probe reproject", "Move a probe's cube to another point in its parallax volume",
       "pbrbake probe reproject level.toml --probe hall --at 1,1.7,0 -o moved.dds"},
      {fields, summarise, plan_any_levels});
}

}  // namespace pbrbake
