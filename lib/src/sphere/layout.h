#pragma once

#include "pbrbake/io.h"

namespace pbrbake {

/// The layout with these proportions; flat if there is none.
[[nodiscard]] Layout detect_layout(int width, int height);

/// Whether the −Z face of a 3:4 cross is turned or upright, judged by which fits its neighbours.
/// Unset if the two ways give different cubes and neither fits clearly better.
[[nodiscard]] std::optional<Layout> vertical_cross_kind(const Image& image);

/// Whether the cells that a detected cross leaves unused are of one colour, more or less.
[[nodiscard]] bool unused_cells_are_blank(const Image& image, Layout layout);

/// Whether two pictures in one layout are the same in the cells that it leaves unused.
[[nodiscard]] bool unused_cells_match(const Image& first, const Image& second, Layout layout);

/// Whether a picture with transparency has the outline of this layout: only a cross has one.
[[nodiscard]] bool has_outline_of(const Image& image, Layout layout);

/// Throws Error if the layout has no edges for this fix-up.
void check_edges(std::optional<Layout> layout, Edge edge);

/// The stacked faces of any layout but a panorama. Throws Error if the image does not fit the
/// layout.
[[nodiscard]] Image faces_from_layout(Image image, Layout layout, const Context& context = {});

/// Stacked faces in any layout but the octahedral one. Unused cells are black.
[[nodiscard]] Image layout_from_faces(const Image& faces, Layout layout,
                                      const Context& context = {});

[[nodiscard]] Image face_of(const Image& faces, int face);

/// Copies a rectangle between images with the same channels, optionally turning it by 180°.
struct Blit {
  int from_x = 0;
  int from_y = 0;
  int to_x = 0;
  int to_y = 0;
  int width = 0;
  int height = 0;
  bool turned = false;
};
void copy_texels(const Image& from, Image& to, const Blit& blit);

}  // namespace pbrbake
