#pragma once

#include "pbrbake/io.h"
#include "sphere/cube.h"

namespace pbrbake {

/// The layout with these proportions; flat if there is none.
[[nodiscard]] Layout detect_layout(int width, int height);

/// Where a face lies in a picture, counted in faces.
struct FaceCell {
  int column = 0;
  int row = 0;
  bool turned = false;
};
struct FaceGrid {
  int columns;
  std::array<FaceCell, face_count> cells;
};
/// For a cross or a strip.
[[nodiscard]] FaceGrid grid_of(Layout layout);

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
