#include "core/output_files.h"
#include "jobs/describe.h"

namespace pbrbake {
namespace {

Fields fields(RainCylinderJob& job) {
  return {only_files(output_field(job.output, {".obj"})),
          field("--segments N", job.segments, "Number of sides").within(cylinder_segments)};
}

Summary summarise(const RainCylinderJob& job, const Context& context) {
  return wrote(run(job, context).saved.files);
}

}  // namespace

Baked<std::string> run(RainCylinderJob job, const Context& context) {
  check(fields(job));
  const std::string text = rain_cylinder(job.segments);
  write_file(job.output, text, {}, context);
  return {{{job.output}}, text};
}

Definition define_rain_cylinder() {
  return define<RainCylinderJob>({"rain cylinder", "Write the mesh that rain is drawn on",
                                  "pbrbake rain cylinder -o rain.obj"},
                                 {fields, summarise});
}

}  // namespace pbrbake
