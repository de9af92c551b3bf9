#include "core/output_files.h"
#include "jobs/describe.h"
#include "pbrbake/rain.h"

namespace pbrbake {
namespace {

struct RainCylinderJob {
  std::filesystem::path output{};
  int segments = 32;
};

Fields fields(RainCylinderJob& job) {
  return {only_files(output_field(job.output, {".obj"})),
          field("--segments N", job.segments, "Number of sides").within(cylinder_segments)};
}

Summary summarise(RainCylinderJob& job, const Context& context) {
  write_file(job.output, rain_cylinder(job.segments), {}, context);
  return wrote({job.output});
}

}  // namespace

Definition define_rain_cylinder() {
  return define<RainCylinderJob>({"rain cylinder", "Write the mesh that rain is drawn on",
                                  "pbrbake rain cylinder -o rain.obj"},
                                 {fields, summarise});
}

}  // namespace pbrbake
