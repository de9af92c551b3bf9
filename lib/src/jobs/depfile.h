#pragma once

#include <string>
#include <vector>

#include "pbrbake/context.h"

namespace pbrbake {

/// The rules that say that `target` depends on these paths, as both Make and Ninja read them. Warns
/// of a path that cannot be written so, and throws Error for one with a line break.
[[nodiscard]] std::string depfile_text(std::string_view target,
                                       const std::vector<std::string>& paths,
                                       const Context& context);

}  // namespace pbrbake
