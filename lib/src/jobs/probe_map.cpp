#include <fmt/ranges.h>

#include "jobs/describe.h"
#include "render/probe_map.h"

namespace pbrbake {
namespace {

struct ProbeMapJob {
  std::filesystem::path scene{};
  std::optional<std::filesystem::path> output{};
  ProbeMapOptions options{};
  std::optional<double> max_gaps_percent{};
};

Fields fields(ProbeMapJob& job) {
  return {scene_field(job.scene),
          output_field(job.output, {".png", ".jpg", ".jpeg", ".tga"}),
          field("--height Y", job.options.height, "The height of the cut")
              .by_default("the probes' mean"),
          field("--preload DISTANCE", job.options.preload,
                "Cubes are in memory from this far outside their reach")
              .within(preload_distances),
          field("--budget SIZE", job.options.budget_bytes,
                "Exit with 1 if any place needs more memory, such as 4M")
              .as(ValueKind::size),
          field("--max-gaps PERCENT", job.max_gaps_percent,
                "Exit with 1 if more of the level has no probe")
              .within({0})};
}

Summary summarise(ProbeMapJob& job, const Context& context) {
  const ProbeScene scene(job.scene, context);
  const ProbeMap map = map_probes(scene, job.options, context);
  const Saved saved =
      job.output ? save(*job.output, map.picture, {.inputs = scene.files()}, context) : Saved();
  const bool too_many_gaps = job.max_gaps_percent && 100 * map.gaps > *job.max_gaps_percent;
  const bool passed = !too_many_gaps && map.over_budget == 0;
  Summary summary = wrote(saved.files);
  summary.output = map.gap_at ? fmt::format("{:.3g} % of the level has no probe, as at {:.4g}\n",
                                            100 * map.gaps, fmt::join(*map.gap_at, ","))
                              : "no gaps\n";
  summary.output += fmt::format("at most {} bytes of cubes, as at {:.4g}\n",
                                fmt::group_digits(map.most_bytes), fmt::join(map.most_at, ","));
  summary.json = {{"passed", passed},
                  {"files", saved.files},
                  {"height", map.height},
                  {"gaps_percent", 100 * map.gaps},
                  {"gap_at", map.gap_at ? Json(*map.gap_at) : Json()},
                  {"most_bytes", map.most_bytes},
                  {"most_at", map.most_at},
                  {"over_budget_percent", 100 * map.over_budget}};
  if (too_many_gaps)
    summary.diagnostics.push_back(make_error(Fault::check_failed, "the gaps are over <max-gaps>"));
  if (map.over_budget > 0) {
    summary.diagnostics.push_back(make_error(
        Fault::check_failed, "{:.3g} % of the level is over the budget", 100 * map.over_budget));
  }
  if (!passed) summary.status = ExitStatus::failed_check;
  return summary;
}

}  // namespace

Definition define_probe_map() {
  return define<ProbeMapJob>(
      {"probe map", "Draw a level from above: the strongest probe, gaps and memory",
       "pbrbake probe map level.toml -o map.png\n"
       "pbrbake probe map level.toml --budget 4M --max-gaps 0"},
      {fields, summarise});
}

}  // namespace pbrbake
