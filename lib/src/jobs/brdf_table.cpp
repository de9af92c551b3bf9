#include "pbrbake/brdf_table.h"
#include "jobs/describe.h"

namespace pbrbake {
namespace {

struct BrdfTableJob {
  std::filesystem::path output{};
  BrdfTableOptions options{};
  SaveOptions save{};
};

Fields fields(BrdfTableJob& job) {
  return Fields{output_field(job.output, texture_extensions(".env")),
                field("--lobe NAME", job.options.brdf, "The highlight's shape"),
                field("--size N", job.options.size, "Width and height").within(brdf_table_sizes)} +
         save_fields(job.save);
}

Summary summarise(BrdfTableJob& job, const Context& context) {
  check_output(job.output, job.save);
  return summary_of(deliver(job.output, brdf_table(job.options, context), job.save, context));
}

}  // namespace

Definition define_brdf_table() {
  return define<BrdfTableJob>({"brdf-table", "Bake the split-sum table of a lobe",
                               "pbrbake brdf-table -o brdf.ktx2\n"
                               "pbrbake brdf-table -o blinn.exr --lobe blinn --size 64"},
                              {fields, summarise});
}

}  // namespace pbrbake
