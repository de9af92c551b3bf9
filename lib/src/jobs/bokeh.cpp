#include "pbrbake/bokeh.h"
#include "jobs/describe.h"

namespace pbrbake {
namespace {

/// A .dds, .ktx or .ktx2 file also gets mips.
struct BokehJob {
  std::filesystem::path output{};
  Aperture aperture{};
  SaveOptions save{};
};

Fields fields(BokehJob& job) {
  Aperture& aperture = job.aperture;
  return Fields{output_field(job.output, texture_extensions(".env")),
                field("--size N", aperture.size, "Width and height").within(aperture_sizes),
                field("--blades N", aperture.blades, "Number of sides").within(blade_counts),
                field("--curvature C", aperture.curvature, "0 gives straight sides, and 1 a circle")
                    .within(zero_to_one),
                field("--rotation,--rotate DEGREES", aperture.rotation,
                      "Turns it anticlockwise. At 0, a corner points up")
                    .within(aperture_rotations),
                field("--rim R", aperture.rim, "The edge is 1 + R times as bright as the middle")
                    .within(rim_strengths)} +
         save_fields(job.save);
}

Summary summarise(BokehJob& job, const Context& context) {
  Texture texture = aperture_texture(job.aperture, context);
  if (container_for(job.output).holds_cubes()) texture = with_mips(std::move(texture), {}, context);
  return summary_of(deliver(job.output, std::move(texture), job.save, context));
}

}  // namespace

Definition define_bokeh() {
  return define<BokehJob>({"bokeh", "Bake the shape of a lens's opening, for depth of field",
                           "pbrbake bokeh -o shape.png\n"
                           "pbrbake bokeh -o shape.dds --blades 7 --curvature 0.4 --rim 0.5"},
                          {fields, summarise});
}

}  // namespace pbrbake
