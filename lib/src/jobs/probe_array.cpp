#include "core/text.h"
#include "jobs/describe.h"
#include "probe/mix.h"

namespace pbrbake {
namespace {

struct ProbeArrayJob {
  std::filesystem::path scene{};
  std::filesystem::path output{};
  SaveOptions save{};
};

Fields fields(ProbeArrayJob& job) {
  return Fields{scene_field(job.scene), output_field(job.output, {".dds", ".ktx", ".ktx2"})} +
         save_fields(job.save);
}

Summary summarise(ProbeArrayJob& job, const Context& context) {
  const ProbeScene scene = open_scene(job, context);
  check_output(job.output, job.save);
  ProbeArray array = probe_array(scene, context);
  job.save.lights = array.lights;
  Summary summary = summary_of(deliver(job.output, std::move(array.cubes), job.save, context));
  summary.json["probes"] = array.names;
  for (std::size_t i = 0; i < array.names.size(); ++i)
    summary.output += fmt::format("{:>5}  {}\n", i, printable(array.names[i]));
  return summary;
}

}  // namespace

Definition define_probe_array() {
  return define<ProbeArrayJob>({"probe array", "Put all probes' cubes into one cube array",
                                "pbrbake probe array level.toml -o probes.ktx2 --format bc6h"},
                               {fields, summarise});
}

}  // namespace pbrbake
