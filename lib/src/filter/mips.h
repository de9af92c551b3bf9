#pragma once

#include "pbrbake/texture.h"

/// `with_mips` in steps, for a flat picture whose normals, if it holds any, have a z.
namespace pbrbake {

/// Gives it `count` levels, and leaves the new ones unfinished.
void add_first_mips(Texture& texture, int count, const MipOptions& options, const Context& context);

/// Finishes one of them. With `weigh_by_alpha`, the next must be finished already.
void finish_mip(Texture& texture, int level, const MipOptions& options, const Context& context);

/// Finishes its one level, and adds all that follow.
void add_last_mips(Texture& texture, const MipOptions& options, const Context& context);

}  // namespace pbrbake
