#pragma once

#include "pbrbake/io.h"
#include "sphere/row_source.h"

namespace pbrbake {

/// `prefilter` for a chain that is to be saved in this layout. A panorama is filtered in the
/// directions of its own texels, since resampling a small cube would show its blocks.
[[nodiscard]] Texture prefilter_for_layout(std::optional<Layout> layout, const RowSource& source,
                                           const PrefilterOptions& options, const Context& context);

}  // namespace pbrbake
