#include "sphere/layout.h"

#include <algorithm>

#include "core/colour.h"
#include "core/report.h"
#include "sphere/cube.h"
#include "sphere/octahedron.h"
#include "sphere/resample.h"

namespace pbrbake {
namespace {

struct Cell {
  int column = 0;
  int row = 0;
  bool turned = false;
};

struct Arrangement;
using Rearrange = Image(const Image& image, const Arrangement& arrangement, const Context& context);
Rearrange gather_cells, scatter_cells, panorama_from_faces, unfold_octahedron;

/// A picture of `columns` by `rows` faces, and the ways to and from the six stacked faces.
struct Arrangement {
  Layout layout;
  int columns;
  int rows;
  std::array<Cell, face_count> cells;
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
    const Cell cell = arrangement.cells[face];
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
    const Cell cell = arrangement.cells[face];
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
    fail("the layout '{}' is not a cross or a strip", name_of(layout));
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

std::optional<Layout> vertical_cross_kind(const Image& image) {
  const int size = image.width() / 3;
  const auto colour = [&](int face, int x, int y) {
    const Cell cell = arrangement_of(Layout::vcross).cells.at(face);
    return min4(abs4(load_rgba(image, cell.column * size + x, cell.row * size + y)), splat(1e30F));
  };
  const auto apart = [](Float4 a, Float4 b) { return sum3(abs4(a - b) / (a + b + 0.01F)); };
  constexpr int back = face_count - 1;
  const int last = size - 1;
  double turned = 0;
  double upright = 0;
  for (int i = 0; i < size; ++i) {
    for (const auto [x, y, dx, dy] :
         {std::array{i, 0, 0, -1}, {i, last, 0, 1}, {0, i, -1, 0}, {last, i, 1, 0}}) {
      const CubeTexel next = across_edge({back, x, y}, dx, dy, size);
      turned += apart(colour(back, last - x, last - y), colour(next.face, next.x, next.y));
      upright += apart(colour(back, x, y), colour(next.face, next.x, next.y));
    }
  }
  // Below four texels, neighbours are too far apart to be alike.
  if (size < 4 || turned < 0.6 * upright) return Layout::vcross;
  if (upright < 0.6 * turned) return Layout::vcross_upright;
  for (int y = 0; y < size; ++y) {
    for (int x = 0; x < size; ++x) {
      if (apart(colour(back, x, y), colour(back, last - x, last - y)) > 0.02F) return std::nullopt;
    }
  }
  return Layout::vcross;
}

bool unused_cells_are_blank(const Image& image, Layout layout) {
  if (layout != Layout::hcross && layout != Layout::vcross) return true;
  // Both crosses use their second row and second column, and nothing else.
  const int size = image.width() / arrangement_of(layout).columns;
  const Float4 blank = load_rgba(image, 0, 0);
  const int step = 1 + size / 32;
  int seen = 0;
  int different = 0;
  for (int y = 0; y < image.height(); y += step) {
    for (int x = 0; x < image.width() && y / size != 1; x += step) {
      if (x / size == 1) continue;
      ++seen;
      different += max3(abs4(load_rgba(image, x, y) - blank)) > 0.01F ? 1 : 0;
    }
  }
  return 5 * different <= seen;  // A caption or a lossy format's ringing is allowed for.
}

bool unused_cells_match(const Image& first, const Image& second, Layout layout) {
  if (layout != Layout::hcross && layout != Layout::vcross && layout != Layout::vcross_upright)
    return true;
  const int size = first.width() / arrangement_of(layout).columns;
  for (int y = 0; y < first.height(); ++y) {
    for (int x = 0; x < first.width() && y / size != 1; ++x) {
      const Int4 differs = load_rgba(first, x, y) != load_rgba(second, x, y);
      if (x / size != 1 && (differs[0] | differs[1] | differs[2] | differs[3]) != 0) return false;
    }
  }
  return true;
}

bool has_outline_of(const Image& image, Layout layout) {
  if (layout != Layout::hcross && layout != Layout::vcross) return false;
  const int size = image.width() / arrangement_of(layout).columns;
  const int step = 1 + size / 32;
  int seen = 0;
  int clear = 0;
  for (const Cell& cell : arrangement_of(layout).cells) {
    for (int y = 0; y < size; y += step) {
      for (int x = 0; x < size; x += step, ++seen)
        clear += load_rgba(image, cell.column * size + x, cell.row * size + y)[3] <= 0 ? 1 : 0;
    }
  }
  return 10 * clear < seen && unused_cells_are_blank(image, layout);
}

void check_edges(std::optional<Layout> layout, Edge edge) {
  if (edge != Edge::none && layout == Layout::panorama)
    fail("a panorama has no edges for --edge {} to fix", name_of(edge));
  if (edge != Edge::none && edge != Edge::stretch && layout == Layout::octahedral)
    fail("an octahedral map takes --edge stretch, not {}", name_of(edge));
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
    fail("it is {}x{}, but the layout '{}' is {}:{} with square faces", image.width(),
         image.height(), name_of(layout), arrangement.columns, arrangement.rows);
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
