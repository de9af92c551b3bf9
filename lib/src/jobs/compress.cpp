// `compress`, and `assemble`, which does the same with several inputs as the layers of one texture.

#include "codec/losses.h"
#include "io/open_environment.h"
#include "jobs/describe.h"
#include "jobs/edits.h"
#include "project/file_names.h"
#include "sphere/layer_lights.h"
#include "sphere/normals.h"
#include "sphere/octahedron.h"

namespace pbrbake {
namespace {

/// Compresses its inputs, as a CompressJob does, into one array or volume.
struct AssembleJob {
  Inputs inputs{};
  std::filesystem::path output{};
  Stack kind = Stack::array;
  int levels = 0;
  std::optional<Target> target{};
  TextureEdits edits{};
  LoadOptions load{};
  SaveOptions save{};
};

template <typename Job>
Fields compression_fields(Job& job) {
  Fields reading = load_fields(job.load);
  reading.front().default_text = "flat";
  EncodeOptions& encoding = job.save.encoding;
  return Fields{output_field(job.output, {".dds", ".ktx", ".ktx2"}),
                usage_field(job.load),
                target_field(job.target),
                field("--alpha-cutoff,--threshold A", encoding.alpha_cutoff,
                      "Write bc1 with holes where alpha is below A, such as 0.5"),
                field("--keep-coverage CUTOFF", encoding.keep_coverage,
                      "In every mip, keep the share of texels that pass this alpha test"),
                field("--size,--width N", job.edits.resize.width, "Width of a picture or of a face")
                    .by_default("as the input")} +
         edit_fields(job.edits) + level_fields(job.levels) +
         save_fields(job.save, "to suit the input") + reading;
}

Fields fields(CompressJob& job) {
  return Fields{field("input FILE", job.inputs, "A picture, cube, array or volume, or six faces")
                    .as(PathRole::faces)
                    .needed()} +
         compression_fields(job);
}

Fields fields(AssembleJob& job) {
  return Fields{
             field("inputs FILE", job.inputs, "Pictures or cubes of one size, in order").needed(),
             toggle("--volume", job.kind, Stack::volume, "Make a volume, and not an array")} +
         compression_fields(job);
}

template <typename Job>
std::string compressed_extension(const Job& job) {
  return extension_for(job.save, job.target == Target::mobile ? ".ktx2" : ".dds");
}

/// Checks the options, and lets each one set those that it implies.
template <typename Job>
void prepare_compression(Job& job, const Context& context) {
  check(fields(job));
  EncodeOptions& encoding = job.save.encoding;
  if (!encoding.format && encoding.alpha_cutoff) {
    if (job.target == Target::mobile)
      fail(Fault::bad_option, "<alpha-cutoff> is for bc1.\nFor ASTC, pass <keep-coverage>.");
    encoding.format = TexelFormat::bc1;
  }
  check_range("<levels>", job.levels, {0});
  protect(job.save, job.inputs);
  SaveOptions known = job.save;
  if (!encoding.format && (job.target || encoding.range_scale))
    known.encoding.format = job.target == Target::mobile ? TexelFormat::astc4x4 : TexelFormat::bc7;
  check_output(job.output, known);

  job.edits.resize.keep_coverage =
      encoding.keep_coverage ? encoding.keep_coverage : encoding.alpha_cutoff;
  if (!job.edits.resize.filtering.weigh_by_alpha &&
      (encoding.alpha_cutoff || encoding.keep_coverage))
    job.edits.resize.filtering.weigh_by_alpha = true;
  spare_other_maps(job.edits, job.inputs.front(), job.load, context);
}

/// Interprets a picture as an engine would, and as a texture whatever its proportions.
template <typename Job>
Interpreted load_map(const Inputs& files, const Job& job, const Context& context) {
  const EncodeOptions& encoding = job.save.encoding;
  Wanted wanted = wanted_for_edits(job.edits, files.front(), job.load);
  wanted.detect_layout = false;
  wanted.keep_negative = true;
  wanted.tags = Wanted::Tags::ignore;
  const Usage of_format =
      encoding.format ? packing_of(*encoding.format).codec->usage : Usage::colour;
  wanted.two_channels = of_format == Usage::normal;
  std::vector<Decoded> pictures = decode_all(files, job.load, context);
  // Light is hardly ever kept in one channel.
  const bool grey_floats = pictures.size() == 1 && pictures[0].stored.integer_range == 0 &&
                           pictures[0].levels[0].channels() == 1 && !named_role(files.front());
  if ((of_format == Usage::data || encoding.format == TexelFormat::r16 || grey_floats) &&
      wanted.likely_usage == Usage::colour)
    wanted.likely_usage = Usage::data;
  Interpreted input = interpret(std::move(pictures), wanted, context);
  restore_depth(input, context);
  if (!encoding.format || packing_of(*encoding.format).codec->ends_at_one())
    clamp_ringing(input.texture, files.front(), context);
  if (encoding.format
          ? !holds_sign(*encoding.format)
          : encoding.clip || encoding.range_scale || !is_signed(TextureView(input.texture)))
    drop_sign(input.texture, files.front(), context);
  return input;
}

/// Colour in floats is light, unless its name says that it is what a surface reflects.
bool is_light(const Interpreted& input, const fs::path& name) {
  const std::optional<Role> role = named_role(name);
  return input.texture.usage == Usage::colour && input.stored.integer_range == 0 &&
         role != Role::albedo && role != Role::specular;
}

template <typename Job>
bool gets_mips(const Texture& texture, const Job& job) {
  return job.levels != 1 && texture.levels.size() == 1 && !texture.recipe;
}

/// Its texels differ in solid angle, so plain mips would not keep its light.
Texture with_octahedral_mips(Texture map, const Context& context) {
  const Image faces = faces_from_octahedral(map.levels.front(), context);
  for (int size = map.levels.front().width() / 2; size >= 1; size /= 2)
    map.levels.push_back(to_octahedral(Shape::cube, faces, {size}, context));
  return map;
}

/// Gives it mips if it has none, and keeps as many as the job wants. `layout` is the input's.
template <typename Job>
Texture with_wanted_levels(Texture texture, std::optional<Layout> layout, const Job& job,
                           const Context& context) {
  if (gets_mips(texture, job)) {
    const Image& base = texture.levels.front();
    const bool octahedral =
        layout == Layout::octahedral && base.width() == base.height() && base.channels() >= 3;
    texture = octahedral ? with_octahedral_mips(std::move(texture), context)
                         : with_mips(std::move(texture), job.edits.resize.filtering, context);
  }
  if (job.levels > 0 && job.levels < std::ssize(texture.levels)) {
    texture.levels.resize(job.levels);
    texture.recipe.reset();
  }
  return texture;
}

template <typename Job>
Texture edited_input(Texture texture, std::optional<Layout> layout, const fs::path& file, Job& job,
                     const Context& context) {
  const bool baked = texture.recipe.has_value();
  const bool mips = gets_mips(texture, job);
  const int width = texture.levels.front().width();
  texture = edited(std::move(texture), file, job.edits, mips, context);
  if (layout == Layout::octahedral && texture.shape == Shape::flat &&
      texture.levels.front().width() != width) {
    fail(Fault::unsuitable_input,
         "{} is an octahedral map, and scaling it as a picture would change its light.\nUse "
         "convert <size> first.",
         file);
  }
  if (baked && !texture.recipe) warn_of_lost_record(context);
  return texture;
}

template <typename Job>
Baked<Texture> save_compressed(Texture texture, bool light, Job& job, const Context& context) {
  texture = swizzle_normals(std::move(texture), job.edits);
  choose_format(job.save.encoding, texture, job.target, context, light);
  if (job.save.encoding.keep_coverage && !channel_use(texture.levels.front()).alpha) {
    warn(context, "no-effect", "<keep-coverage> changes nothing, as the input is opaque");
    job.save.encoding.keep_coverage.reset();
  }
  return deliver(job.output, std::move(texture), job.save, context);
}

Summary summarise(CompressJob& job, const Context& context) {
  return summary_of(run(job, context));
}

Summary summarise(AssembleJob& job, const Context& context) {
  prepare_compression(job, context);
  std::vector<Texture> parts;
  std::vector<std::vector<DirectionalLight>> lights;
  bool light = false;
  const MipOptions asked = job.edits.resize.filtering;
  for (const Input& one : job.inputs) {
    const fs::path& file = one.name();
    job.edits.resize.filtering = asked;  // Each input settles its own.
    Interpreted input = load_map({one}, job, context);
    light |= is_light(input, file);
    Texture part = std::move(input.texture);
    check_lights_follow(input.lights, job.edits);
    for (int layer = 0; layer < std::max(part.layers, 1); ++layer)
      lights.push_back(lights_of_layer(input.lights, layer));
    const fs::path& first = job.inputs.front();
    const bool named_alike =
        usage_from_name(file) == usage_from_name(first) || part.shape != Shape::flat;
    if (!job.load.usage && !parts.empty() && (part.usage != parts[0].usage || !named_alike)) {
      fail(Fault::unsuitable_input,
           "{} holds {} and {} holds {}, but all layers share one kind of format and "
           "mips.\nAssemble each kind by itself, or say with <usage> what all hold.",
           first, name_of(named_alike ? parts[0].usage : usage_from_name(first)), file,
           name_of(named_alike ? part.usage : usage_from_name(file)));
    }
    if (part.shape == Shape::panorama) part = convert(part, {.shape = Shape::cube}, context);
    part = edited_input(std::move(part), input.recorded_layout, file, job, context);
    parts.push_back(job.kind == Stack::array
                        ? with_wanted_levels(std::move(part), input.recorded_layout, job, context)
                        : std::move(part));
  }
  Texture all = stack(std::exchange(parts, {}), job.kind);
  if (std::max(all.layers, all.depth) == 1 && !job.output.empty()) {
    warn(context, "single-layer",
         "{} gets only one layer.\nTo join several inputs, give one file as the output.",
         job.output);
  }
  if (job.save.lights.empty()) job.save.lights = lights_of_array(lights);
  if (job.kind == Stack::volume) all = with_wanted_levels(std::move(all), {}, job, context);
  return summary_of(save_compressed(std::move(all), light, job, context));
}

}  // namespace

Baked<Texture> run(CompressJob job, const Context& context) {
  prepare_compression(job, context);
  Interpreted input = load_map(job.inputs, job, context);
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

Definition define_compress() {
  return define<CompressJob>(
      {"compress", "Give a texture mips and compress it into blocks",
       "pbrbake compress wall.png -o wall.dds\n"
       "pbrbake compress wall.png -o wall.ktx2 --format bc7 --max-size 1024 --filter kaiser "
       "--wrap\n"
       "pbrbake compress hull/*.png -o game/ --target desktop"},
      {.fields = fields, .summarise = summarise, .extension = compressed_extension});
}

Definition define_assemble() {
  return define<AssembleJob>(
      {"assemble", "Compress several pictures or cubes into one array or volume",
       "pbrbake assemble wall.png ruts.png -o terrain.dds --target desktop\n"
       "pbrbake assemble wall.png ruts.png -o fog.ktx2 --volume --format rgba8"},
      {.fields = fields, .summarise = summarise, .extension = compressed_extension});
}

}  // namespace pbrbake
