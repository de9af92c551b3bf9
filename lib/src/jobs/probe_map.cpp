#include "jobs/describe.h"

namespace pbrbake {
namespace {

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

bool has_too_many_gaps(const ProbeMapJob& job, const ProbeMap& map) {
  return job.max_gaps_percent && 100 * map.gaps > *job.max_gaps_percent;
}

Summary summarise(const ProbeMapJob& job, const Context& context) {
  const ProbeMapResult result = run(job, context);
  const ProbeMap& map = result.content;
  Summary summary = wrote(result.saved.files);
  summary.output = map.gap_at ? fmt::format("{:.3g} % of the level has no probe, as at {:.4g}\n",
                                            100 * map.gaps, fmt::join(*map.gap_at, ","))
                              : "no gaps\n";
  summary.output += fmt::format("at most {} bytes of cubes, as at {:.4g}\n",
                                fmt::group_digits(map.most_bytes), fmt::join(map.most_at, ","));
  summary.json = {{"passed", result.passed},
                  {"files", result.saved.files},
                  {"height", map.height},
                  {"gaps_percent", 100 * map.gaps},
                  {"gap_at", map.gap_at ? Json(*map.gap_at) : Json()},
                  {"most_bytes", map.most_bytes},
                  {"most_at", map.most_at},
                  {"over_budget_percent", 100 * map.over_budget}};
  if (has_too_many_gaps(job, map))
    summary.diagnostics.push_back(make_error(Fault::check_failed, "the gaps are over <max-gaps>"));
  if (map.over_budget > 0) {
    summary.diagnostics.push_back(make_error(
        Fault::check_failed, "{:.3g} % of the level is over the budget", 100 * map.over_budget));
  }
  if (!result.passed) summary.status = ExitStatus::failed_check;
  return summary;
}

}  // namespace

ProbeMapResult run(ProbeMapJob job, const Context& context) {
  check(fields(job));
  const ProbeScene scene(job.scene, context);
  ProbeMapResult result{{{}, map_probes(scene, job.options, context)}};
  if (job.output)
    result.saved = save(*job.output, result.content.picture, {.inputs = scene.files()}, context);
  result.passed = !has_too_many_gaps(job, result.content) && result.content.over_budget == 0;
  return result;
}

Definition define_probe_map() {
  return define<ProbeMapJob>(
      {"probe map", "Draw a level from above: the strongest probe, gaps and memory",
       "pbrbake probe map level.toml -o map.png\n"
       "pbrbake probe map level.toml --budget 4M --max-gaps 0"},
      {fields, summarise});
}

}  // namespace pbrbake
