#include "sphere/layout.h"

#include <algorithm>

#include "core/colour.h"
#include "core/report.h"
#include "sphere/cube.h"
#include "sphere/octahedron.h"
#include "sphere/resample.h"

namespace pbrbake {
namespace {

struct Arrangement;
using Rearrange = Image(const Image& image, const Arrangement& arrangement, const Context& context);
Rearrange gather_cells, scatter_cells, panorama_from_faces, unfold_octahedron;

/// A picture of `columns` by `rows` faces, and the ways to and from the six stacked faces.
struct Arrangement {
  Layout layout;
  int columns;
  int rows;
  std::array<FaceCell, face_count> cells;
  Rearrange* to_faces = gather_cells;
  Rearrange* from_faces = scatter_cells;
  /// False where plain pictures often have these proportions.
  bool detected = true;
};

constexpr auto arrangements = std::to_array<Arrangement>({
    {Layout::hcross, 4, 3, {{{2, 1}, {0, 1}, {1, 0}, {1, 2}, {1, 1}, {3, 1}}}},
    {Layout::vcross, 3, 4, {{{2, 1}, {0, 1}, {1, 0}, {1, 2}, {1, 1}, {1, 3, true}}}},
    {Layout::vcross_upright, 3, 4, {{{2, 1}, {0, 1}, {1, 0}, {1, 2}, {1, 1}, {1, 3}}}},
    {Layout::hstrip, 6, 1, {{{0, 0}, {1, 0}, {2, 0}, {3, 0}, {4, 0}, {5, 0}}}},
    {Layout::vstrip, 1, 6, {{{0, 0}, {0, 1}, {0, 2}, {0, 3}, {0, 4}, {0, 5}}}},
    {.layout = Layout::grid_3x2,
     .columns = 3,
     .rows = 2,
     .cells = {{{0, 0}, {1, 0}, {2, 0}, {0, 1}, {1, 1}, {2, 1}}},
     .detected = false},
    {Layout::octahedral, 1, 1, {}, unfold_octahedron, nullptr, false},
    // A panorama is a Shape of its own, and is never turned into faces when it is read.
    {Layout::panorama, 4, 2, {}, nullptr, panorama_from_faces},
});

Image gather_cells(const Image& image, const Arrangement& arrangement, const Context& /*context*/) {
  const int size = image.width() / arrangement.columns;
  Image faces(size, face_count * size, image.channels());
  for (int face = 0; face < face_count; ++face) {
    const FaceCell cell = arrangement.cells[face];
    copy_texels(image, faces,
                {cell.column * size, cell.row * size, 0, face * size, size, size, cell.turned});
  }
  return faces;
}

Image scatter_cells(const Image& image, const Arrangement& arrangement,
                    const Context& /*context*/) {
  const int size = image.width();
  Image picture(arrangement.columns * size, arrangement.rows * size, image.channels());
  for (int face = 0; face < face_count; ++face) {
    const FaceCell cell = arrangement.cells[face];
    copy_texels(image, picture,
                {0, face * size, cell.column * size, cell.row * size, size, size, cell.turned});
  }
  return picture;
}

Image panorama_from_faces(const Image& image, const Arrangement& arrangement,
                          const Context& context) {
  const int size = image.width();
  return resample(Shape::cube, image,
                  {Shape::panorama, arrangement.columns * size, arrangement.rows * size}, context);
}

Image unfold_octahedron(const Image& image, const Arrangement& /*arrangement*/,
                        const Context& context) {
  return faces_from_octahedral(image, context);
}

const Arrangement& arrangement_of(Layout layout) {
  const auto* found = std::ranges::find(arrangements, layout, &Arrangement::layout);
  if (found == arrangements.end())
    fail(Fault::unsuitable_input, "the layout '{}' is not a cross or a strip", name_of(layout));
  return *found;
}

bool fits(const Arrangement& arrangement, int width, int height) {
  return width % arrangement.columns == 0 &&
         height == 1LL * width / arrangement.columns * arrangement.rows;
}

}  // namespace

Layout detect_layout(int width, int height) {
  // Stitching and cropping leave some panoramas a few texels away from 2:1.
  if (height == width / 2 || std::abs(width - 2LL * height) <= std::min(width / 32, 32))
    return Layout::panorama;
  for (const Arrangement& arrangement : arrangements) {
    if (arrangement.detected && fits(arrangement, width, height)) return arrangement.layout;
  }
  return Layout::flat;
}

FaceGrid grid_of(Layout layout) {
  return {arrangement_of(layout).columns, arrangement_of(layout).cells};
}

void check_edges(std::optional<Layout> layout, Edge edge) {
  if (edge != Edge::none && layout == Layout::panorama)
    fail(Fault::unsuitable_input, "a panorama has no edges for <edge={}> to fix", name_of(edge));
  if (edge != Edge::none && edge != Edge::stretch && layout == Layout::octahedral)
    fail(Fault::unsuitable_input, "an octahedral map takes <edge=stretch>, not {}", name_of(edge));
}

void copy_texels(const Image& from, Image& to, const Blit& blit) {
  for (int y = 0; y < blit.height; ++y) {
    if (!blit.turned) {
      std::copy_n(from.texel(blit.from_x, blit.from_y + y), blit.width * from.channels(),
                  to.texel(blit.to_x, blit.to_y + y));
      continue;
    }
    for (int x = 0; x < blit.width; ++x) {
      std::copy_n(from.texel(blit.from_x + x, blit.from_y + y), from.channels(),
                  to.texel(blit.to_x + blit.width - 1 - x, blit.to_y + blit.height - 1 - y));
    }
  }
}

Image faces_from_layout(Image image, Layout layout, const Context& context) {
  const Arrangement& arrangement = arrangement_of(layout);
  if (!fits(arrangement, image.width(), image.height())) {
    fail(Fault::unsuitable_input, "it is {}x{}, but the layout '{}' is {}:{} with square faces",
         image.width(), image.height(), name_of(layout), arrangement.columns, arrangement.rows);
  }
  return layout == Layout::vstrip ? std::move(image)
                                  : arrangement.to_faces(image, arrangement, context);
}

Image layout_from_faces(const Image& faces, Layout layout, const Context& context) {
  return arrangement_of(layout).from_faces(faces, arrangement_of(layout), context);
}

Image face_of(const Image& faces, int face) {
  const int size = faces.width();
  Image one(size, size, faces.channels());
  copy_texels(faces, one, {.from_y = face * size, .width = size, .height = size});
  return one;
}

}  // namespace pbrbake
