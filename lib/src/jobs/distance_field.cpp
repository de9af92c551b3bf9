#include "jobs/describe.h"

namespace pbrbake {
namespace {

struct FieldJob {
  std::filesystem::path mesh{};
  std::filesystem::path output{};
  FieldOptions options{};
  VolumePrecision precision = VolumePrecision::automatic;
};

Fields fields(FieldJob& job) {
  return {mesh_field(job.mesh),
          output_field(job.output, {".dds", ".ktx2"}),
          field("--size N", job.options.size, "Voxels along the longest side").within(field_sizes),
          field("--margin N", job.options.margin, "Voxels round the mesh"),
          toggle("--unsigned", job.options.is_signed, false,
                 "No negative distances inside closed parts"),
          precision_field(job.precision)};
}

Summary summarise(FieldJob& job, const Context& context) {
  const Mesh mesh = load_mesh(job.mesh, context);
  Baked<Volume> baked = deliver(job.output, distance_field(mesh, job.options, context),
                                job.precision, {.inputs = mesh.files}, context);
  const bool has_inside = std::ranges::min(baked.content.slices.values()) < 0;
  Summary summary = summary_of(std::move(baked));
  if (!has_inside && job.options.is_signed)
    summary.notes.emplace_back("no voxel is inside a closed part, so none is negative");
  summary.json.update({{"triangles", mesh.triangles.size()}, {"has_inside", has_inside}});
  return summary;
}

}  // namespace

Definition define_field() {
  return define<FieldJob>({"field", "Bake a mesh's distance field",
                           "pbrbake field room.obj -o room_field.dds\n"
                           "pbrbake field room.obj -o room_field.ktx2 --size 32 --unsigned"},
                          {fields, summarise});
}

}  // namespace pbrbake
