#pragma once

#include "filter/tree_filter.h"
#include "pbrbake/io.h"
#include "sphere/row_source.h"

namespace pbrbake {

/// `prefilter` for a chain that is to be saved in this layout. A panorama or an octahedral map is
/// filtered in the directions of its own texels, since resampling a small cube would show its
/// blocks. An octahedral map comes as a flat texture of the options' size.
[[nodiscard]] Texture prefilter_for_layout(std::optional<Layout> layout, const RowSource& source,
                                           const PrefilterOptions& options, const Context& context);

/// The same for several chains, which share one reading of the source and one tree. They must be
/// alike in their adjustment and in being exact. `others` see the source's rows on the way.
[[nodiscard]] std::vector<Texture> prefilter_together(std::optional<Layout> layout,
                                                      const RowSource& source,
                                                      std::span<const PrefilterOptions> all,
                                                      std::vector<RowWork> others,
                                                      const Context& context);

/// Throws Error for a size, an edge or an adjustment that cannot be baked.
void check_prefilter_options(const PrefilterOptions& options);

/// Fills the jobs' images with the tree or, if `exact`, by brute force. `mirrors` see the source's
/// rows on the way.
void fill_levels(const RowSource& source, const Mat3& source_from_result,
                 std::span<const LevelJob> jobs, std::vector<RowWork> mirrors, bool exact,
                 const Context& context);

}  // namespace pbrbake
