#include "core/output_files.h"
#include "jobs/describe.h"

namespace pbrbake {
namespace {

struct ProbeWeightsJob {
  std::filesystem::path scene{};
  Position at{};
  std::optional<std::filesystem::path> output{};
};

Fields fields(ProbeWeightsJob& job) {
  return {scene_field(job.scene), field("--at X,Y,Z", job.at, "The point of interest").needed(),
          output_field(job.output, {".json"})};
}

Json weights_json(const std::vector<ProbeWeight>& weights) {
  Json json = Json::object();
  for (const auto& [name, weight] : weights) json[name] = weight;
  return json;
}

Summary summarise(ProbeWeightsJob& job, const Context& context) {
  const ProbeScene scene(job.scene, context);
  const std::vector<ProbeWeight> weights = probe_weights(scene, job.at);
  if (weights.empty()) warn(context, "no-probe", "no probe reaches this point");
  if (job.output) {
    write_file(*job.output, Json{{"version", 1}, {"weights", weights_json(weights)}}.dump(2) + '\n',
               scene.files(), context);
  }
  Summary summary{{}, {{"weights", weights_json(weights)}}};
  for (const auto& [name, weight] : weights)
    summary.output += fmt::format("{:.6f}  {}\n", weight, name);
  return summary;
}

}  // namespace

Definition define_probe_weights() {
  return define<ProbeWeightsJob>({"probe weights", "Print how much each probe counts at a point",
                                  "pbrbake probe weights level.toml --at 1,1.7,0"},
                                 {fields, summarise});
}

}  // namespace pbrbake
