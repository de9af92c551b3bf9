#pragma once

#include "codec/losses.h"
#include "io/open_environment.h"
#include "jobs/describe.h"
#include "jobs/edits.h"
#include "project/file_names.h"
#include "sphere/normals.h"
#include "sphere/octahedron.h"

/// What `compress` and `assemble` share. A Job is that of either.
namespace pbrbake {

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

template <typename Job>
std::string compressed_extension(const Job& job) {
  return extension_for(job.save, job.target == Target::mobile ? ".ktx2" : ".dds");
}

/// Lets each option set those that it implies. The fields must have been checked.
template <typename Job>
void prepare_compression(Job& job, const Context& context) {
  EncodeOptions& encoding = job.save.encoding;
  if (!encoding.format && encoding.alpha_cutoff) {
    if (job.target == Target::mobile)
      fail(Fault::bad_option, "<alpha-cutoff> is for bc1.\nFor ASTC, pass <keep-coverage>.");
    encoding.format = TexelFormat::bc1;
  }
  check_range("<levels>", job.levels, {0});
  protect(job.save, job.inputs);
  SaveOptions known = job.save;
  if (!encoding.format && (job.target || encoding.range_scale || encoding.rdo > 0))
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
Interpreted as_map(std::vector<Decoded> pictures, const Inputs& files, const Job& job,
                   const Context& context) {
  const EncodeOptions& encoding = job.save.encoding;
  Wanted wanted = wanted_for_edits(job.edits, files.front(), job.load);
  wanted.detect_layout = false;
  wanted.keep_negative = true;
  wanted.tags = Wanted::Tags::ignore;
  const Usage of_format =
      encoding.format ? packing_of(*encoding.format).codec->usage : Usage::colour;
  wanted.two_channels = of_format == Usage::normal;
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
inline bool is_light(const Interpreted& input, const fs::path& name) {
  const std::optional<Role> role = named_role(name);
  return input.texture.usage == Usage::colour && input.stored.integer_range == 0 &&
         role != Role::albedo && role != Role::specular;
}

template <typename Job>
bool gets_mips(const Texture& texture, const Job& job) {
  return job.levels != 1 && texture.levels.size() == 1 && !texture.recipe;
}

/// Its texels differ in solid angle, so plain mips would not keep its light.
inline Texture with_octahedral_mips(Texture map, const Context& context) {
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

}  // namespace pbrbake
