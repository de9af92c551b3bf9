#pragma once

#include "jobs/shared_fields.h"
#include "pbrbake/texture_jobs.h"

/// The flags that flip, swizzle and resize a texture, and the steps that go with them.
namespace pbrbake {

/// All but the width, which each job has in its own way.
[[nodiscard]] Fields edit_fields(TextureEdits& edits);

/// Takes back --flip-green for a file that is named as another kind of map, so that one command can
/// take all maps of a material.
void spare_other_maps(TextureEdits& edits, const fs::path& file, LoadOptions& options,
                      const Context& context);

/// Lets the edits say what a picture is, where its file does not.
void hint_from_edits(const TextureEdits& edits, LoadOptions& options);

/// Settles `edits.resize.filtering` for this texture, and then applies the edits. `file` is where
/// the texture came from, and `gets_mips` says that the filter has those to make too. The swizzle
/// of normals is left to `swizzle_normals`, as their mips need x, y and z in place.
[[nodiscard]] Texture edited(Texture texture, const fs::path& file, TextureEdits& edits,
                             bool gets_mips, const Context& context);
[[nodiscard]] Texture swizzle_normals(Texture texture, const TextureEdits& edits);

[[nodiscard]] inline bool changes_colours(const TextureEdits& edits) {
  return edits.rearrange.flip_green || !edits.rearrange.swizzle.empty();
}

/// A field or a grading volume is loaded as one picture of its slices. This makes it a plain
/// volume.
void restore_depth(LoadedTexture& input, const Context& context);

inline void warn_of_lost_record(const Context& context) {
  warn(context,
       "the output is no longer the chain that was baked, so it has no record of the bake");
}

/// Throws Error if the lights would no longer suit their sky after these edits.
void check_lights_follow(const std::vector<DirectionalLight>& lights, const TextureEdits& edits);

}  // namespace pbrbake
