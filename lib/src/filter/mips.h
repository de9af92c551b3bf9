#pragma once

#include "pbrbake/texture.h"

/// `with_mips` in two steps, for a flat picture whose normals, if it holds any, have a z.
namespace pbrbake {

/// Gives it `count` levels. The last is left unfinished, for `add_last_mips` to start from.
void add_first_mips(Texture& texture, int count, const MipOptions& options, const Context& context);

/// Finishes its one level, and adds all that follow.
void add_last_mips(Texture& texture, const MipOptions& options, const Context& context);

}  // namespace pbrbake
