#pragma once

#include "io/raster.h"

namespace pbrbake {

/// PNG's rows before compression: each a filter's number and then big-endian differences from what
/// that filter predicts.
[[nodiscard]] std::string filtered_rows(const Raster& raster);

/// Turns such rows, which fill the raster's memory and one byte more for each, into its texels.
/// False for an unknown filter.
[[nodiscard]] bool unfilter_rows(const Raster& raster);

}  // namespace pbrbake
