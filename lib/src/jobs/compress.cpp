#include "jobs/describe.h"
#include "material/file_names.h"
#include "sphere/normals.h"

namespace pbrbake {
namespace {

Fields fields(CompressJob& job) {
  Fields reading = load_fields(job.load);
  reading.front().default_text = "flat";
  return Fields{
             field("input FILE", job.input, "A picture, or a cube in .dds, .ktx or .ktx2").needed(),
             output_field(job.output, {".dds", ".ktx", ".ktx2"}), usage_field(job.load),
             target_field(job.target),
             field("--alpha-cutoff,--threshold A", job.save.encoding.alpha_cutoff,
                   "Write bc1 with holes where alpha is below A, such as 0.5")} +
         level_fields(job.levels) + save_fields(job.save, "to suit the input") + reading;
}

std::string extension(const CompressJob& job) {
  return extension_for(job.save, job.target == Target::mobile ? ".ktx2" : ".dds");
}

/// A format hints at what a picture holds, but BC5 makes no normals of texels that cannot be any.
LoadedTexture load_for_format(const CompressJob& job, const Context& context) {
  LoadOptions options = job.load;
  if (const auto format = job.save.encoding.format)
    options.likely_usage = packing_of(*format).codec->usage;
  LoadedTexture input = load_by_name({job.input}, options, context);
  const bool guessed = !options.usage && options.likely_usage == Usage::normal &&
                       usage_from_name(job.input) != Usage::normal;
  if (!guessed || input.texture.usage != Usage::normal || can_be_normals(input.texture.levels[0]))
    return input;
  // Read again, since a file of two channels has been given a third. It has warned already.
  options.likely_usage = Usage::data;
  Context quiet = context;
  quiet.on_warning = {};
  return load_by_name({job.input}, options, quiet);
}

}  // namespace

Baked<Texture> run(CompressJob job, const Context& context) {
  check(fields(job));
  EncodeOptions& encoding = job.save.encoding;
  if ((encoding.alpha_cutoff || encoding.range_scale) && !encoding.format && !job.target)
    encoding.format = TexelFormat::bc1;
  check_range("--levels", job.levels, {0});
  protect(job.save, {job.input});
  check_output(job.output, job.save);

  job.load.detect_layout = false;
  job.load.keep_negative = encoding.format == TexelFormat::bc6h_signed;
  LoadedTexture input = load_for_format(job, context);
  Texture& texture = input.texture;
  if (job.levels != 1 && texture.levels.size() == 1 && !texture.recipe) {
    texture = with_mips(std::move(texture), {.weigh_by_alpha = encoding.alpha_cutoff.has_value()},
                        context);
  }
  if (job.levels > 0 && job.levels < std::ssize(texture.levels)) {
    texture.levels.resize(job.levels);
    texture.recipe.reset();
  }
  choose_format(encoding, texture, job.target, context);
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
