#include "core/parallel.h"
#include "io/decode.h"
#include "jobs/compress_bands.h"
#include "jobs/compression.h"

namespace pbrbake {
namespace {

Fields fields(CompressJob& job) {
  return Fields{field("input FILE", job.inputs, "A picture, cube, array or volume, or six faces")
                    .as(PathRole::faces)
                    .needed()} +
         compression_fields(job);
}

Baked<Texture> compress_whole(std::vector<Decoded> pictures, CompressJob& job,
                              const Context& context) {
  Interpreted input = as_map(std::move(pictures), job.inputs, job, context);
  const bool light = is_light(input, job.inputs.front());
  refuse_atlas(input, job.inputs.front());
  Texture texture = edited_input(std::move(input.texture), input.recorded_layout,
                                 job.inputs.front(), job, context);
  if (texture.shape == Shape::flat && !job.edits.rearrange.flip_rows)
    job.save.layout = input.recorded_layout;
  if (!changes_colours(job.edits)) job.save.harmonics = input.harmonics;
  if (job.save.lights.empty()) job.save.lights = input.lights;
  job.save.model_axes |= input.model_axes;
  check_lights_follow(job.save.lights, job.edits);
  return save_compressed(with_wanted_levels(std::move(texture), job.save.layout, job, context),
                         light, job, context);
}

std::vector<Decoded> as_pictures(const Raster& raster, const fs::path& name,
                                 const Context& context) {
  std::vector<Decoded> one;
  one.push_back(decode_raster(raster, {}, context));
  one[0].name = name;
  return one;
}

/// Unset if something about it takes the whole picture.
std::optional<Summary> compress_in_bands(const Raster& picture, CompressJob job,
                                         const Context& context) {
  const fs::path& name = job.inputs.front();
  // Warnings come from the sample, once it is clear that it serves.
  std::vector<Diagnostic> warnings;
  const Context noting = collecting(warnings, context);
  Interpreted sample =
      as_map(as_pictures(telling_rows(picture), name, noting), job.inputs, job, noting);
  Texture model = edited_input(std::move(sample.texture), {}, name, job, noting);
  const bool lacks_z = model.usage == Usage::normal &&
                       (model.levels[0].channels() < 3 || !channel_use(model.levels[0]).blue);
  if (lacks_z || exceeds(TextureView(model), 1, noting)) return std::nullopt;
  choose_format(job.save.encoding, model, job.target, noting);
  for (const Diagnostic& warning : warnings) warn(context, warning);
  Extent extent{picture.width, picture.height};
  extent.levels =
      job.levels > 0 ? std::min(job.levels, extent.full_levels()) : extent.full_levels();
  Context quiet = context;
  quiet.on_progress = nullptr;
  PartWriter writer(job.output, TextureView(model), extent, job.save.encoding, quiet);
  writer.report_losses_of(TextureView(model));
  model.levels.clear();

  job.load.usage = model.usage;
  const Context silent = heard_by({}, quiet);
  const auto as_texture = [&](const Raster& rows) {
    return rearrange(as_map(as_pictures(rows, name, silent), job.inputs, job, silent).texture,
                     job.edits.rearrange);
  };
  add_in_bands(picture, extent.levels, job.edits.resize.filtering, as_texture, writer, context);
  return summary_of(writer.commit(job.save), model, extent);
}

Summary summarise(CompressJob& job, const Context& context) {
  const EncodeOptions& encoding = job.save.encoding;
  const bool keeps_texels = !changes_places(job.edits) && job.edits.rearrange.swizzle.empty() &&
                            !job.load.layout && !job.load.transfer && !job.load.transfer_scale &&
                            job.load.layer.empty() && !job.load.salvage &&
                            job.load.alpha != Alpha::premultiplied;
  const bool each_block_alone =
      !encoding.keep_coverage && !encoding.alpha_cutoff && !encoding.range_scale;
  if (job.inputs.size() != 1 || job.inputs[0].texture() != nullptr || !keeps_texels ||
      !each_block_alone)
    return summary_of(run(job, context));
  check(fields(job));
  prepare_compression(job, context);
  static_cast<void>(worker_count(context));  // A bad count is no fault of the file.
  const fs::path& name = job.inputs.front();
  auto file = reading_file(name, [&] { return std::make_unique<InputFile>(name, context); });
  std::optional<Raster> picture = plain_raster(*file, context);
  if (picture && suits_bands(*picture) && PartWriter::takes(job.output, job.save)) {
    if (std::optional<Summary> summary = compress_in_bands(*picture, job, context))
      return std::move(*summary);
  }
  std::vector<Decoded> pictures =
      picture ? as_pictures(*picture, name, context) : std::vector<Decoded>();
  if (!picture) pictures.push_back(decode(*file, job.load, context));
  picture.reset();
  file.reset();
  return summary_of(compress_whole(std::move(pictures), job, context));
}

}  // namespace

Baked<Texture> run(CompressJob job, const Context& context) {
  check(fields(job));
  prepare_compression(job, context);
  return compress_whole(decode_all(job.inputs, job.load, context), job, context);
}

Definition define_compress() {
  return define<CompressJob>(
      {"compress", "Give a texture mips and compress it into blocks",
       "pbrbake compress wall.png -o wall.dds\n"
       "pbrbake compress wall.png -o wall.ktx2 --format bc7 --max-size 1024 --filter kaiser "
       "--wrap\n"
       "pbrbake compress hull/*.png -o game/ --target desktop"},
      {.fields = fields, .summarise = summarise, .extension = compressed_extension});
}

}  // namespace pbrbake
