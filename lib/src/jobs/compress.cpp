#include "jobs/describe.h"

namespace pbrbake {
namespace {

Fields fields(CompressJob& job) {
  Fields reading = load_fields(job.load);
  reading.front().default_text = "flat";
  return Fields{
             field("input FILE", job.input, "A picture, or a cube in .dds, .ktx or .ktx2").needed(),
             output_field(job.output, {".dds", ".ktx", ".ktx2"}), usage_field(job.load),
             field("--alpha-cutoff,--threshold A", job.save.encoding.alpha_cutoff,
                   "Write bc1 with holes where alpha is below A, such as 0.5")} +
         level_fields(job.levels) + save_fields(job.save, "to suit the input") + reading;
}

std::string extension(const CompressJob& job) {
  return extension_for(job.save, ".dds");
}

}  // namespace

Baked<Texture> run(CompressJob job, const Context& context) {
  check(fields(job));
  EncodeOptions& encoding = job.save.encoding;
  if ((encoding.alpha_cutoff || encoding.range_scale) && !encoding.format)
    encoding.format = TexelFormat::bc1;
  check_range("--levels", job.levels, {0});
  protect(job.save, {job.input});
  check_output(job.output, job.save);

  job.load.detect_layout = false;
  if (encoding.format) job.load.likely_usage = packing_of(*encoding.format).codec->usage;
  LoadedTexture input = load_by_name({job.input}, job.load, context);
  Texture& texture = input.texture;
  if (job.levels != 1 && texture.levels.size() == 1 && !texture.recipe) {
    texture = with_mips(std::move(texture), {.weigh_by_alpha = encoding.alpha_cutoff.has_value()},
                        context);
  }
  if (job.levels > 0 && job.levels < std::ssize(texture.levels)) {
    texture.levels.resize(job.levels);
    texture.recipe.reset();
  }
  if (!encoding.format) encoding.format = suitable_block_format(texture, context);
  job.save.harmonics = input.harmonics;
  return save_texture(job.output, std::move(texture), job.save, context);
}

Definition define_compress() {
  return define<CompressJob>(
      {"compress", "Give a texture mips and compress it into blocks",
       "pbrbake compress wall.png -o wall.dds\n"
       "pbrbake compress wall.png -o wall.ktx2 --format bc3 --usage normal --quality best\n"
       "pbrbake compress hull/*.png -o game/"},
      {.fields = fields, .summarise = summarise_result, .extension = extension});
}

}  // namespace pbrbake
