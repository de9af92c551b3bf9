#include "core/text.h"
#include "jobs/describe.h"

namespace pbrbake {
namespace {

Fields fields(ProbeArrayJob& job) {
  return Fields{scene_field(job.scene), output_field(job.output, {".dds", ".ktx", ".ktx2"})} +
         save_fields(job.save);
}

Summary summarise(const ProbeArrayJob& job, const Context& context) {
  const auto [saved, array] = run(job, context);
  Summary summary = summary_of(saved, array.cubes);
  summary.json["probes"] = array.names;
  for (std::size_t i = 0; i < array.names.size(); ++i)
    summary.output += fmt::format("{:>5}  {}\n", i, printable(array.names[i]));
  return summary;
}

}  // namespace

Baked<ProbeArray> run(ProbeArrayJob job, const Context& context) {
  check(fields(job));
  const ProbeScene scene = open_scene(job, context);
  check_output(job.output, job.save);
  ProbeArray array = probe_array(scene, context);
  job.save.lights = array.lights;
  auto [saved, cubes] = deliver(job.output, std::move(array.cubes), job.save, context);
  array.cubes = std::move(cubes);
  return {saved, std::move(array)};
}

Definition define_probe_array() {
  return define<ProbeArrayJob>({"probe array", "Put all probes' cubes into one cube array",
                                "pbrbake probe array level.toml -o probes.ktx2 --format bc6h"},
                               {fields, summarise});
}

}  // namespace pbrbake
