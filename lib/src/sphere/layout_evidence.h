#pragma once

#include "pbrbake/io.h"

/// What the texels of a picture say about its layout. The picture has that layout's proportions.
namespace pbrbake {

/// Whether the −Z face of a 3:4 cross is turned or upright, judged by which fits its neighbours.
/// Unset if the two ways give different cubes and neither fits clearly better.
[[nodiscard]] std::optional<Layout> vertical_cross_kind(const Image& image);

/// Whether the cells that a detected cross leaves unused are of one colour, more or less.
[[nodiscard]] bool unused_cells_are_blank(const Image& image, Layout layout);

/// Whether the texels bear out the layout that the proportions suggest. A cross has blank corners
/// round its faces. A strip's faces meet better as a cube's than as they lie in the picture.
[[nodiscard]] bool looks_like_layout(const Image& image, Layout layout);

/// Whether two pictures in one layout are the same in the cells that it leaves unused.
[[nodiscard]] bool unused_cells_match(const Image& first, const Image& second, Layout layout);

/// Whether a picture with transparency has the outline of this layout: only a cross has one.
[[nodiscard]] bool has_outline_of(const Image& image, Layout layout);

}  // namespace pbrbake
