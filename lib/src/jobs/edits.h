#pragma once

#include "jobs/shared_fields.h"
#include "pbrbake/texture_jobs.h"

/// The flags that flip, swizzle and resize a texture, and the steps that go with them.
namespace pbrbake {

/// All but the width, which each job has in its own way.
[[nodiscard]] Fields edit_fields(TextureEdits& edits);

/// Takes back --flip-green for a file that is named as another kind of map, so that one command can
/// take all maps of a material.
void spare_other_maps(TextureEdits& edits, const fs::path& file, const LoadOptions& options,
                      const Context& context);

/// What a job with these edits wants of a picture of this name.
[[nodiscard]] Wanted wanted_for_edits(const TextureEdits& edits, const fs::path& file,
                                      const LoadOptions& options);

/// Whether they move texels or change their number.
[[nodiscard]] bool changes_places(const TextureEdits& edits);

/// Whether a format keeps negative values.
[[nodiscard]] inline bool holds_sign(TexelFormat format) {
  return format == TexelFormat::rgba16f || format == TexelFormat::rgba32f ||
         format == TexelFormat::bc6h_signed;
}
/// Sets negative values to 0, with a warning.
void drop_sign(Texture& texture, const fs::path& file, const Context& context);

/// Normals and most maps lie from 0 to 1, but floats overshoot that a little after a lossy format
/// or a sharp filter. This clamps those, with a warning.
void clamp_ringing(Texture& texture, const fs::path& file, const Context& context);

/// Settles `edits.resize.filtering` for this texture, and then applies the edits. `file` is where
/// the texture came from, and `gets_mips` says that the filter has those to make too. The swizzle
/// of normals is left to `swizzle_normals`, as their mips need x, y and z in place.
[[nodiscard]] Texture edited(Texture texture, const fs::path& file, TextureEdits& edits,
                             bool gets_mips, const Context& context);
[[nodiscard]] Texture swizzle_normals(Texture texture, const TextureEdits& edits);

[[nodiscard]] inline bool changes_colours(const TextureEdits& edits) {
  return edits.rearrange.flip_green || !edits.rearrange.swizzle.empty();
}

/// Such a picture has its slices side by side.
[[nodiscard]] inline bool is_grading_strip(const LoadedTexture& input) {
  return input.grading &&
         input.texture.levels.front().width() > input.texture.levels.front().height();
}

/// A field or a grading volume is loaded as one picture of its slices. This makes it a plain
/// volume.
void restore_depth(LoadedTexture& input, const Context& context);

inline void warn_of_lost_record(const Context& context) {
  warn(context, "record-lost",
       "the output is no longer the chain that was baked, so it has no record of the bake");
}

/// Throws Error if the lights would no longer suit their sky after these edits.
void check_lights_follow(const std::vector<DirectionalLight>& lights, const TextureEdits& edits);

}  // namespace pbrbake
