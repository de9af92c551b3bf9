#include "codec/losses.h"
#include "core/colour.h"
#include "io/depth.h"
#include "io/formats/gpu_texture.h"
#include "jobs/edits.h"
#include "jobs/extracted_lights.h"
#include "project/file_names.h"
#include "sphere/adjustment.h"
#include "sphere/edges.h"
#include "sphere/layout.h"
#include "sphere/octahedron.h"

namespace pbrbake {
namespace {

Fields fields(ConvertJob& job) {
  Fields all = environment_fields(
      job, texture_extensions(),
      Fields{field("--size,--width N", job.size, "Width of a face, a panorama or a picture")
                 .by_default("as the input"),
             usage_field(job.load),
             field("--split", job.save.split, "Write each layer or slice to a file of its own"),
             field("--edge NAME", job.edge, "How to hide a cube's seams"),
             field("--edge-width N", job.edge_width, "Texels that a pull or an average reaches")} +
          edit_fields(job.edits) + level_fields(job.levels) +
          light_fields(job.extract_lights, job.save));
  std::ranges::find(all, "--format", &Field::label)->default_text = "as deep as the input";
  return all;
}

void plan(const ConvertJob& job, PlannedFiles& files) {
  plan_converted(job, job.levels, files);
  const Container* input = find_container(job.inputs.front());
  if (input != nullptr && input->holds_stacks() &&
      (job.save.split || !container_of(job.output).holds_stacks()))
    files.prefixes.push_back(prefix_of_layers(job.output));
  plan_lights(job.save, files);
}

std::string extension(const ConvertJob& job) {
  return extension_for(job.save, extension_of(job.inputs.front()));
}

bool turns(const ConvertJob& job) {
  return job.adjustment != Adjustment{.exposure_stops = job.adjustment.exposure_stops};
}

/// Whether it has an option that is for environments only.
bool works_on_sphere(const ConvertJob& job) {
  return turns(job) || job.save.layout.value_or(Layout::flat) != Layout::flat ||
         extension_of(job.output) == ".env" || job.extract_lights > 0 || job.edge != Edge::none;
}

/// A material's map is taken as engines take it. Any other picture keeps its tags of colour if it
/// is only copied, and the output has a place for them.
Wanted::Tags use_of_tags(const ConvertJob& job, const Decoded& picture) {
  if (named_usage(picture.name) && !works_on_sphere(job)) return Wanted::Tags::ignore;
  const Container& container = container_for(job.output);
  const bool copies = job.size == 0 && job.adjustment == Adjustment{} &&
                      !changes_places(job.edits) && !changes_colours(job.edits) &&
                      !transfer_of(job.save.encoding.format.value_or(TexelFormat::rgba8)) &&
                      !job.save.encoding.range_scale;
  return copies && container.holds_profile &&
                 (container.is(".png") || picture.tags.picture.chunks.empty())
             ? Wanted::Tags::keep_colour
             : Wanted::Tags::follow;
}

Wanted wanted_of(const ConvertJob& job, const Decoded& picture) {
  const bool on_sphere = works_on_sphere(job);
  Wanted wanted = on_sphere ? wanted_by_name(picture.name, job.load)
                            : wanted_for_edits(job.edits, picture.name, job.load);
  const MipOptions& filtering = job.edits.resize.filtering;
  if (!on_sphere && (changes_places(job.edits) || changes_colours(job.edits) ||
                     filtering.filter != MipFilter::box || filtering.border != Border::clamp))
    wanted.detect_layout = false;
  const Image& base = picture.levels.front();
  const bool resizes_panorama =
      job.size > 0 && detect_layout(base.width(), base.height()) == Layout::panorama;
  wanted.likely_environment |= on_sphere || resizes_panorama;
  wanted.whole_stack = extension_of(job.output) != ".env";
  wanted.keep_negative = true;
  if (job.save.encoding.format == TexelFormat::r16 && !named_usage(picture.name) && !on_sphere)
    wanted.likely_usage = Usage::data;
  wanted.tags = use_of_tags(job, picture);
  // An octahedral map that stays as it is need not become a cube on the way.
  const Record& record = picture.tags.record;
  const bool octahedral =
      (job.load.layout || !record ? job.load.layout : record->layout) == Layout::octahedral;
  if (octahedral &&
      job.save.layout.value_or(container_for(job.output).holds_cubes()
                                   ? Layout::flat
                                   : Layout::octahedral) == Layout::octahedral &&
      !turns(job) && job.size == 0 && job.extract_lights == 0 && job.edge == Edge::none)
    wanted.layout = Layout::flat;
  return wanted;
}

/// Negative values stay if the output can hold them. Losing those that mean something takes a flag.
void settle_sign(const ConvertJob& job, Texture& texture, const Context& context) {
  const EncodeOptions& encoding = job.save.encoding;
  const bool held = encoding.format ? holds_sign(*encoding.format)
                                    : container_for(job.output).holds(TexelFormat::rgba32f);
  if (held && job.extract_lights == 0) return;
  if (encoding.format ? packing_of(*encoding.format).codec->ends_at_one()
                      : !container_for(job.output).own_format)
    clamp_ringing(texture, job.inputs.front(), context);
  if (!held && !encoding.format && !encoding.clip && is_signed(TextureView(texture))) {
    fail(Fault::does_not_fit,
         "{} has negative values, which {} cannot hold.\nWrite .exr, .dds or .ktx2, or pass <clip> "
         "to set them to 0.",
         job.inputs.front().name(), extension_of(job.output));
  }
  drop_sign(texture, job.inputs.front(), context);
}

/// A field or a grading volume stays one, unless its texels move or go into blocks.
Annotations annotations_of(const ConvertJob& job, Interpreted& input, const Context& context) {
  const bool stacks = container_for(job.output).holds_stacks();
  const std::optional<TexelFormat> format = job.save.encoding.format;
  if (job.output.empty() || job.save.split || job.size > 0 || changes_places(job.edits) ||
      (format && packing_of(*format).codec->has_blocks())) {
    if (stacks || job.save.split) restore_depth(input, context);
    return {.tags = input.tags};
  }
  return {stacks && is_grading_strip(input) ? std::nullopt : input.grading, input.grid, input.tags};
}

/// Adds the input's lights, and those that are to be taken out of it, to what is saved.
void gather_lights(ConvertJob& job, LoadedTexture& input, const Context& context) {
  std::vector<DirectionalLight>& lights = job.save.lights;
  lights.insert(lights.end(), input.lights.begin(), input.lights.end());
  Texture& texture = input.texture;
  check_lights_follow(lights, job.edits);
  if (job.extract_lights > 0) {
    if (changes_colours(job.edits) || job.edits.rearrange.flip_rows) {
      fail(Fault::unsuitable_input,
           "lights cannot follow a flip or a swizzle.\nExtract them in a second step.");
    }
    if (texture.shape == Shape::flat || texture.layers > 0) {
      fail(Fault::unsuitable_input,
           "<extract-lights> needs one panorama or cube.\n<layout> or <layer> says which it is.");
    }
    if (texture.levels.size() > 1 && job.levels != 1) {
      fail(Fault::bad_option,
           "<extract-lights> cannot take lights out of the input's mips.\nAdd <no-mips>.");
    }
    extract_into(lights, texture.shape, texture.levels.front(), job.extract_lights,
                 naming(job.inputs.front(), context));
  }
  lights = adjusted_lights(lights, job.adjustment);
}

/// As `convert`, but each level is resampled once, straight into an octahedral map.
Texture octahedral_maps(const Texture& source, const ConvertJob& job, const Context& context) {
  check_edges(Layout::octahedral, job.edge);
  check_edge_width(job.edge, job.edge_width);
  check_adjustment(job.adjustment);
  check_range("<size>", job.size, {0, std::sqrt(static_cast<double>(context.max_texels))});
  check_range("<levels>", job.levels, {0, static_cast<double>(source.levels.size())});
  const Image& base = source.levels.front();
  const int size = job.size > 0                  ? job.size
                   : source.shape == Shape::cube ? 2 * base.width()
                                                 : base.height();
  const int count = std::min(job.levels > 0 ? job.levels : static_cast<int>(source.levels.size()),
                             full_level_count(size));
  Texture maps{.usage = source.usage, .glows = source.glows};
  for (int level = 0; level < count; ++level) {
    const OctahedralTarget target{level_size(size, level), job.edge,
                                  source_from_result(job.adjustment)};
    maps.levels.push_back(to_octahedral(source.shape, source.levels[level], target, context));
    expose(maps.levels.back(), job.adjustment.exposure_stops);
  }
  return maps;
}

/// In the shape and at the size that the job wants. It also sets the layout to save in.
Texture resampled(ConvertJob& job, const LoadedTexture& input, const Context& context) {
  const Texture& source = input.texture;
  const bool flat = source.shape == Shape::flat;
  Shape shape = choose_shape(job.output, input, job.save);
  if (job.save.layout == Layout::octahedral && !flat && source.layers == 0)
    return octahedral_maps(source, job, context);
  // An array stays one of cubes, and each is resampled as it is written.
  if ((shape == Shape::panorama && source.layers > 0) ||
      (flat && input.layout == Layout::octahedral))
    shape = source.shape;
  if (flat) job.edits.resize.width = job.size;
  // Slices have no mips of their own.
  const bool sliced =
      source.depth > 0 && (job.save.split || !container_for(job.output).holds_stacks());
  return convert(source,
                 {shape, flat ? 0 : job.size, sliced ? 1 : job.levels, job.adjustment, job.edge,
                  job.edge_width},
                 context);
}

/// Babylon.js reads the levels of a .env in one way only.
void check_ramp(const ConvertJob& job, const Texture& output) {
  if (extension_of(job.output) != ".env" || !output.recipe ||
      has_ggx_ramp(output.recipe, Ramp::babylon))
    return;
  fail(Fault::unsuitable_input,
       "Babylon.js would take the levels of {} for GGX with <ramp=babylon>, which they are "
       "not.\n`pbrbake prefilter` bakes a .env from it.",
       job.inputs.front().name());
}

std::optional<Harmonics> harmonics_of(const ConvertJob& job, const LoadedTexture& input,
                                      const Texture& output, const Context& context) {
  // The input's own are better while they hold, since its level 0 may have been clipped.
  if (input.harmonics && job.adjustment == Adjustment{} && !changes_colours(job.edits))
    return input.harmonics;
  if ((!input.harmonics && extension_of(job.output) != ".env") || output.shape == Shape::flat ||
      output.layers > 0)
    return job.save.harmonics;
  return irradiance_harmonics({output.shape, map_texels<3>(output.levels.front())}, {}, context);
}

Summary summarise(ConvertJob& job, const Context& context) {
  return noting_no_lights(summary_of(run(job, context)), job);
}

}  // namespace

Baked<Texture> run(ConvertJob job, const Context& context) {
  check(fields(job));
  protect(job.save, job.inputs);
  check_output(job.output, job.save);
  const fs::path name = job.inputs.front();

  std::vector<Decoded> pictures = decode_all(job.inputs, job.load, context);
  const StoredAs deepest = deepest_of(pictures);
  const Wanted wanted = wanted_of(job, pictures.front());
  if (!works_on_sphere(job)) spare_other_maps(job.edits, name, job.load, context);
  Interpreted input = interpret(std::move(pictures), wanted, context);
  if (wanted.layout != job.load.layout) input.layout = Layout::octahedral;

  settle_sign(job, input.texture, context);
  const Annotations notes = annotations_of(job, input, context);
  gather_lights(job, input, context);
  job.save.model_axes |= input.model_axes;
  Texture output = resampled(job, input, context);
  input.texture = {};
  TextureEdits edits = job.edits;
  output = swizzle_normals(edited(std::move(output), name, edits, false, context), edits);

  check_ramp(job, output);
  if (input.record && !output.recipe) warn_of_lost_record(context);
  job.save.harmonics = harmonics_of(job, input, output, context);
  job.save.separate_alpha |= !job.edits.resize.filtering.weigh_by_alpha.value_or(
      output.shape != Shape::flat ||
      (alpha_may_be_opacity(name) && alpha_may_be_opacity(job.output)));
  output.bits = bits_of(deepest);
  EncodeOptions& encoding = job.save.encoding;
  encoding.keep_sign = true;
  if (!encoding.format && !job.output.empty())
    encoding.format = format_as_deep_as(deepest, output, container_of(job.output), context);
  Baked<Texture> baked = deliver(job.output, std::move(output), job.save, context, notes);
  if (const int depth = flattened_depth({.grading = notes.grading, .grid = notes.grid});
      depth > 1 && container_for(job.output).holds_stacks())
    baked.content.depth = depth;
  return baked;
}

Definition define_convert() {
  return define<ConvertJob>({"convert", "Change layout, size, rotation, container or texel format",
                             "pbrbake convert sky.hdr -o cube.dds --size 512\n"
                             "pbrbake convert sky.hdr -o face.exr --out-layout faces --rotate 90\n"
                             "pbrbake convert probes/*.hdr -o small/ --size 32"},
                            {fields, summarise, plan, extension});
}

}  // namespace pbrbake
