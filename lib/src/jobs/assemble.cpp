#include <set>

#include "io/decode.h"
#include "io/part_writer.h"
#include "jobs/compression.h"
#include "sphere/layer_lights.h"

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

Fields fields(AssembleJob& job) {
  return Fields{
             field("inputs FILE", job.inputs, "Pictures or cubes of one size, in order").needed(),
             toggle("--volume", job.kind, Stack::volume, "Make a volume, and not an array")} +
         compression_fields(job);
}

/// Reads the inputs of an AssembleJob one at a time.
class LayerReader {
 public:
  LayerReader(AssembleJob job, const Context& context) : job_(std::move(job)), context_(context) {}

  [[nodiscard]] Texture read(const Input& one) {
    const fs::path& file = one.name();
    AssembleJob job = job_;  // Each input settles its own filtering.
    Interpreted input = as_map(decode_all({one}, job.load, context_), {one}, job, context_);
    light_ |= is_light(input, file);
    Texture part = std::move(input.texture);
    check_lights_follow(input.lights, job.edits);
    for (int layer = 0; layer < std::max(part.layers, 1); ++layer)
      lights_.push_back(lights_of_layer(input.lights, layer));
    const fs::path& first = job.inputs.front();
    const Usage usage = first_usage_.emplace(first_usage_.value_or(part.usage));
    const bool named_alike =
        usage_from_name(file) == usage_from_name(first) || part.shape != Shape::flat;
    if (!job.load.usage && (part.usage != usage || !named_alike)) {
      fail(Fault::unsuitable_input,
           "{} holds {} and {} holds {}, but all layers share one kind of format and "
           "mips.\nAssemble each kind by itself, or say with <usage> what all hold.",
           first, name_of(named_alike ? usage : usage_from_name(first)), file,
           name_of(named_alike ? part.usage : usage_from_name(file)));
    }
    if (part.shape == Shape::panorama) part = convert(part, {.shape = Shape::cube}, context_);
    part = edited_input(std::move(part), input.recorded_layout, file, job, context_);
    filtering_ = job.edits.resize.filtering;
    if (job.kind == Stack::volume) return part;
    return with_wanted_levels(std::move(part), input.recorded_layout, job, context_);
  }

  /// Whether any input so far is light.
  [[nodiscard]] bool has_light() const { return light_; }
  /// The job with what the inputs so far have settled.
  [[nodiscard]] AssembleJob settled() const {
    AssembleJob job = job_;
    job.edits.resize.filtering = filtering_;
    if (job.save.lights.empty()) job.save.lights = lights_of_array(lights_);
    return job;
  }

 private:
  AssembleJob job_;
  const Context& context_;
  bool light_ = false;
  std::optional<Usage> first_usage_;
  MipOptions filtering_;
  std::vector<std::vector<DirectionalLight>> lights_;
};

/// Encodes each layer as it is read, in the format that `needs` calls for. If a layer needs
/// another, it adds to `needs` and starts again. Unset if the layers cannot be stored apart.
std::optional<Summary> assemble_in_parts(const AssembleJob& job, FormatNeeds needs,
                                         const Context& context) {
  // An attempt that is given up has nothing to say.
  std::vector<Diagnostic> warnings;
  Context noting = collecting(warnings, context);
  noting.on_progress = nullptr;
  LayerReader reader(job, noting);
  EncodeOptions encoding = job.save.encoding;
  encoding.keep_sign = true;
  std::optional<PartWriter> writer;
  Texture kind;
  Extent extent;
  for (std::size_t i = 0; i < job.inputs.size(); ++i) {
    const Texture part = swizzle_normals(reader.read(job.inputs[i]), job.edits);
    if (!job.save.encoding.format) {
      needs.add(needs_of(part, encoding, reader.has_light(), noting));
      const TexelFormat format = format_for_needs(needs, encoding, job.target);
      if (encoding.format.value_or(format) != format) {
        writer.reset();
        return assemble_in_parts(job, needs, context);
      }
      encoding.format = format;
    }
    const TextureView view(part);
    if (!writer) {
      kind = {part.shape, {}, part.recipe, part.usage};
      extent = view.extent();
      Extent all = extent;
      all.layers = static_cast<int>(job.inputs.size());
      if (1LL * all.width * all.height * all.chains() > most_texels) return std::nullopt;
      writer.emplace(job.output, view, all, encoding, noting);
    }
    const bool alike = std::tie(part.shape, part.recipe, part.usage) ==
                           std::tie(kind.shape, kind.recipe, kind.usage) &&
                       view.extent() == extent;
    if (!alike || is_stack(part) || !writer->suits(view) ||
        (encoding.keep_coverage && !channel_use(part.levels.front()).alpha))
      return std::nullopt;
    writer->add(view);
    writer->report_losses_of(view);
    if (context.on_progress) {
      context.on_progress("encoding",
                          static_cast<double>(i + 1) / static_cast<double>(job.inputs.size()));
    }
  }
  if (!writer) return std::nullopt;
  SaveOptions saving = reader.settled().save;
  saving.encoding.format = encoding.format;
  const Saved saved = writer->commit(saving);
  std::set<std::string> told;
  for (const Diagnostic& warning : warnings) {
    if (told.insert(warning.text()).second) warn(context, warning);
  }
  extent.layers = static_cast<int>(job.inputs.size());
  return summary_of(saved, kind, extent);
}

Summary summarise(AssembleJob& job, const Context& context) {
  check(fields(job));
  prepare_compression(job, context);
  if (job.kind == Stack::array && job.inputs.size() > 1 &&
      PartWriter::takes(job.output, job.save)) {
    if (std::optional<Summary> summary = assemble_in_parts(job, {}, context))
      return std::move(*summary);
  }
  LayerReader reader(job, context);
  std::vector<Texture> parts;
  for (const Input& one : job.inputs) parts.push_back(reader.read(one));
  Texture all = stack(std::exchange(parts, {}), job.kind);
  if (std::max(all.layers, all.depth) == 1 && !job.output.empty()) {
    warn(context, "single-layer",
         "{} gets only one layer.\nTo join several inputs, give one file as the output.",
         job.output);
  }
  job = reader.settled();
  if (job.kind == Stack::volume) all = with_wanted_levels(std::move(all), {}, job, context);
  return summary_of(save_compressed(std::move(all), reader.has_light(), job, context));
}

}  // namespace

Definition define_assemble() {
  return define<AssembleJob>(
      {"assemble", "Compress several pictures or cubes into one array or volume",
       "pbrbake assemble wall.png ruts.png -o terrain.dds --target desktop\n"
       "pbrbake assemble wall.png ruts.png -o fog.ktx2 --volume --format rgba8"},
      {.fields = fields, .summarise = summarise, .extension = compressed_extension});
}

}  // namespace pbrbake
