#pragma once

#include "pbrbake/prefilter.h"

namespace pbrbake {

/// `level_gloss` for any number of levels. An atlas may have more than a cube of its size.
[[nodiscard]] std::vector<LevelGloss> gloss_of_levels(const Recipe& recipe, int size, int levels);

}  // namespace pbrbake
