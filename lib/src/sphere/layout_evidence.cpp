#include "sphere/layout_evidence.h"

#include <algorithm>

#include "core/colour.h"
#include "sphere/layout.h"

namespace pbrbake {
namespace {

bool is_cross(Layout layout) {
  return layout == Layout::hcross || layout == Layout::vcross;
}

/// Without NaN or infinity.
Float4 finite_colour(const Image& image, int x, int y) {
  return min4(abs4(load_rgba(image, x, y)), splat(1e30F));
}

/// From 0 for equal colours to 3.
float apart(Float4 a, Float4 b) {
  return sum3(abs4(a - b) / (a + b + 0.01F));
}

/// Tells the texels of a cross's faces from its background, which is the colour of its first texel.
class CrossSampler {
 public:
  CrossSampler(const Image& image, Layout layout)
      : image_(image),
        cells_(grid_of(layout).cells),
        size_(image.width() / grid_of(layout).columns),
        step_(1 + size_ / 32),
        blank_(finite_colour(image, 0, 0)) {
    float peak = 0;
    for (const FaceCell& cell : cells_)
      sample(cell, [&](Float4 texel) { peak = std::max(peak, max3(texel)); });
    tolerance_ = 0.02F * std::min(peak, 1.0F);
  }

  /// Both crosses use their second row and second column, and nothing else.
  [[nodiscard]] double share_of_corners_filled() const {
    double share = 0;
    for (int row = 0; row < image_.height() / size_; ++row) {
      for (int column = 0; column < image_.width() / size_; ++column)
        share += row != 1 && column != 1 ? share_filled({column, row}) / face_count : 0;
    }
    return share;
  }

  [[nodiscard]] bool fills_every_face() const {
    return std::ranges::all_of(cells_,
                               [&](const FaceCell& cell) { return share_filled(cell) > 0; });
  }

  /// Of the sides between a face and a corner, the share along which only the face is filled.
  [[nodiscard]] double share_of_outline() const {
    double seen = 0;
    double shown = 0;
    const auto judge = [&](int x, int y, int dx, int dy) {
      ++seen;
      shown += is_filled(finite_colour(image_, x, y)) &&
                       !is_filled(finite_colour(image_, x + dx, y + dy))
                   ? 1
                   : 0;
    };
    // A lossy format blurs the outline, so the two texels lie a little way from it.
    const int in = size_ / 16;
    for (const int way : {-1, 1}) {
      const int inside = way < 0 ? size_ + in : 2 * size_ - 1 - in;
      for (int x = 0; x < image_.width(); x += step_) {
        if (x / size_ != 1) judge(x, inside, 0, way * (2 * in + 1));
      }
      for (int y = 0; y < image_.height(); y += step_) {
        if (y / size_ != 1) judge(inside, y, way * (2 * in + 1), 0);
      }
    }
    return shown / seen;
  }

 private:
  template <typename Use>
  void sample(const FaceCell& cell, Use use) const {
    for (int y = 0; y < size_; y += step_) {
      for (int x = 0; x < size_; x += step_)
        use(finite_colour(image_, cell.column * size_ + x, cell.row * size_ + y));
    }
  }

  [[nodiscard]] bool is_filled(Float4 texel) const {
    return max3(abs4(texel - blank_)) > tolerance_ || std::abs(texel[3] - blank_[3]) > 0.5F;
  }

  [[nodiscard]] double share_filled(const FaceCell& cell) const {
    double seen = 0;
    double filled = 0;
    sample(cell, [&](Float4 texel) {
      ++seen;
      filled += is_filled(texel) ? 1 : 0;
    });
    return filled / seen;
  }

  const Image& image_;
  std::array<FaceCell, face_count> cells_;
  int size_;
  int step_;
  Float4 blank_;
  float tolerance_ = 0;
};

/// A caption or a lossy format's ringing may fill this much of a cross's corners.
constexpr double most_filled_corners = 0.2;

/// Compares mean steps of colour: between the faces as they lie in the picture, within them, across
/// the cube's edges, and between texels that are far apart.
bool is_strip_of_faces(const Image& image, Layout layout) {
  const FaceGrid strip = grid_of(layout);
  const int size = image.width() / strip.columns;
  if (size < 4) return true;
  const auto colour = [&](const CubeTexel& at) {
    const FaceCell cell = strip.cells.at(at.face);
    return finite_colour(image, cell.column * size + at.x, cell.row * size + at.y);
  };
  const auto along = [&](int face, int depth, int i) {
    return colour(layout == Layout::hstrip ? CubeTexel{face, depth, i} : CubeTexel{face, i, depth});
  };
  const int last = size - 1;
  double borders = 0;
  double inner = 0;
  double seams = 0;
  double distant = 0;
  int count = 0;
  for (int i = 0; i < size; i += 1 + size / 256, ++count) {
    for (int face = 0; face < face_count; ++face) {
      for (const auto [x, y, dx, dy] :
           {std::array{i, 0, 0, -1}, {i, last, 0, 1}, {0, i, -1, 0}, {last, i, 1, 0}}) {
        const Float4 own = colour({face, x, y});
        seams += apart(own, colour(across_edge({face, x, y}, dx, dy, size))) / 24;
        distant += apart(own, colour({face ^ 1, last - y, x})) / 24;
      }
      if (face == 0) continue;
      borders += apart(along(face - 1, last, i), along(face, 0, i)) / 5;
      inner += (apart(along(face - 1, last, i), along(face - 1, last - 1, i)) +
                apart(along(face, 0, i), along(face, 1, i))) /
               10;
    }
  }
  const double least_step = 0.005 * count;
  if (borders > 1.5 * inner + least_step) return true;
  const bool noise = size >= 16 && seams > 0.8 * distant + least_step;
  return !noise && seams <= 1.2 * borders + least_step;
}

}  // namespace

std::optional<Layout> vertical_cross_kind(const Image& image) {
  const int size = image.width() / 3;
  const auto colour = [&](int face, int x, int y) {
    const FaceCell cell = grid_of(Layout::vcross).cells.at(face);
    return finite_colour(image, cell.column * size + x, cell.row * size + y);
  };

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
  return !is_cross(layout) ||
         CrossSampler(image, layout).share_of_corners_filled() <= most_filled_corners;
}

bool looks_like_layout(const Image& image, Layout layout) {
  if (layout == Layout::hstrip || layout == Layout::vstrip) return is_strip_of_faces(image, layout);
  if (!is_cross(layout)) return true;
  const CrossSampler cross(image, layout);
  const double corners = cross.share_of_corners_filled();
  // A thing on a plain background has blank corners too. Stars on black show no outline.
  return corners <= most_filled_corners &&
         (cross.share_of_outline() >= 0.25 || (corners < 0.01 && cross.fills_every_face()));
}

bool unused_cells_match(const Image& first, const Image& second, Layout layout) {
  if (!is_cross(layout) && layout != Layout::vcross_upright) return true;
  const int size = first.width() / grid_of(layout).columns;
  for (int y = 0; y < first.height(); ++y) {
    for (int x = 0; x < first.width() && y / size != 1; ++x) {
      const Int4 differs = load_rgba(first, x, y) != load_rgba(second, x, y);
      if (x / size != 1 && (differs[0] | differs[1] | differs[2] | differs[3]) != 0) return false;
    }
  }
  return true;
}

bool has_outline_of(const Image& image, Layout layout) {
  if (!is_cross(layout)) return false;
  const int size = image.width() / grid_of(layout).columns;
  const int step = 1 + size / 32;
  int seen = 0;
  int clear = 0;
  for (const FaceCell& cell : grid_of(layout).cells) {
    for (int y = 0; y < size; y += step) {
      for (int x = 0; x < size; x += step, ++seen)
        clear += load_rgba(image, cell.column * size + x, cell.row * size + y)[3] <= 0 ? 1 : 0;
    }
  }
  return 10 * clear < seen && unused_cells_are_blank(image, layout);
}

}  // namespace pbrbake
