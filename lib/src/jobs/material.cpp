#include "jobs/describe.h"

namespace pbrbake {
namespace {

struct MaterialJob {
  MaterialSources sources{};
  std::filesystem::path output{};
  MaterialOptions options{};
};

Fields fields(MaterialJob& job) {
  MaterialOptions& options = job.options;
  return material_fields(job.sources) +
         Fields{output_folder_field(job.output, "The folder for the results"),
                field("--workflow NAME", options.workflow, "The workflow to write")
                    .by_default("as it is"),
                field("--gloss NAME", options.gloss, "The gloss map to write")
                    .by_default("to suit the workflow"),
                field("--from-blinn", options.from_blinn,
                      "The input's smoothness is Blinn's, not 1 - GGX roughness"),
                field("--pack NAME", options.packing, "Which maps share a file")
                    .by_default("as it is"),
                field("--flip-green", options.flip_green,
                      "Turn normals from OpenGL's way to DirectX's, or back"),
                field("--mips CONTAINER", options.mips, "Write compressed mip chains"),
                toggle("--no-toksvig", options.toksvig, false,
                       "Do not let bumpy normals lower the smoothness of mips"),
                format_field(options.encoding, "to suit each map"),
                target_field(options.target),
                quality_field(options.encoding),
                rdo_field(options.encoding),
                clip_field(options.encoding)};
}

Summary summarise(MaterialJob& job, const Context& context) {
  return summary_of(
      convert_materials(listed_sources(job.sources), job.output, job.options, context));
}

}  // namespace

Definition define_material() {
  return define<MaterialJob>(
      {"material", "Change the workflow or packing of materials, or build their mips",
       "pbrbake material textures --workflow specular -o specular\n"
       "pbrbake material textures --pack orm --flip-green --mips dds -o game"},
      {fields, summarise});
}

}  // namespace pbrbake
