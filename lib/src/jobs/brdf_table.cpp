#include "jobs/describe.h"

namespace pbrbake {
namespace {

Fields fields(BrdfTableJob& job) {
  return Fields{output_field(job.output, texture_extensions(".env")),
                field("--lobe NAME", job.options.brdf, "The highlight's shape"),
                field("--size N", job.options.size, "Width and height").within(brdf_table_sizes)} +
         save_fields(job.save);
}

}  // namespace

Baked<Texture> run(BrdfTableJob job, const Context& context) {
  check(fields(job));
  check_output(job.output, job.save);
  return deliver(job.output, brdf_table(job.options, context), job.save, context);
}

Definition define_brdf_table() {
  return define<BrdfTableJob>({"brdf-table", "Bake the split-sum table of a lobe",
                               "pbrbake brdf-table -o brdf.ktx2\n"
                               "pbrbake brdf-table -o blinn.exr --lobe blinn --size 64"},
                              {fields, summarise_result});
}

}  // namespace pbrbake
