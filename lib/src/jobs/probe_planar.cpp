#include "jobs/describe.h"
#include "probe/planar.h"

namespace pbrbake {
namespace {

struct ProbePlanarJob {
  std::filesystem::path scene{};
  PlanarOptions options{};
  std::filesystem::path output{};
  SaveOptions save{};
};

Fields fields(ProbePlanarJob& job) {
  return Fields{
             scene_field(job.scene),
             output_field(job.output, texture_extensions(".env")),
             field("--camera X,Y,Z", job.options.camera, "Where the camera is. +Y is up").needed(),
             field("--look-at X,Y,Z", job.options.look_at, "The point in the middle of the screen")
                 .needed(),
             field("--fov DEGREES", job.options.fov_degrees, "The vertical field of view")
                 .within(fields_of_view),
             field("--aspect A", job.options.aspect, "The screen's width over its height")
                 .within(aspect_ratios),
             field("--size N", job.options.size, "Width and height").within(picture_sizes),
             field("--ground NAME", job.options.ground, "The ground that reflects")
                 .by_default("the first"),
             field("--at X,Y,Z", job.options.at, "Where the probes are weighed")
                 .by_default("at the camera")} +
         save_fields(job.save);
}

Summary summarise(ProbePlanarJob& job, const Context& context) {
  const ProbeScene scene = open_scene(job, context);
  return summary_of(
      deliver(job.output, planar_reflection(scene, job.options, context), job.save, context));
}

}  // namespace

Definition define_probe_planar() {
  return define<ProbePlanarJob>(
      {"probe planar", "Render a ground's reflection for a camera, with mips",
       "pbrbake probe planar level.toml --camera 0,1.7,-1 --look-at 0,0,3 -o floor.dds"},
      {fields, summarise, plan_any_levels});
}

}  // namespace pbrbake
