#pragma once

#include <algorithm>
#include <vector>

#include "core/vector.h"
#include "pbrbake/image.h"

/// Where an image's texels lie, and how much of the sphere each covers, in any layout.
namespace pbrbake {

struct TextureView;

/// A rectangle of an image in which neighbouring texels are neighbours on the sphere too.
struct TexelPatch {
  enum class Kind { flat, face, panorama, octahedral };

  Kind kind = Kind::flat;
  int left = 0;
  int top = 0;
  int width = 0;
  int height = 0;
  int face = 0;
  /// So many texels at each side only continue the rest, and cover nothing.
  int border = 0;
  /// By 180 degrees.
  bool turned = false;
};

/// The patches of one sphere, or one flat picture.
using TexelSpace = std::vector<TexelPatch>;

/// One for each layer or slice of a level, or for each tile of an atlas.
[[nodiscard]] std::vector<TexelSpace> spaces_of(const TextureView& texture, int level);

/// The places of a patch's texels. Its functions take the image's coordinates.
class PatchPlaces : public TexelPatch {
 public:
  explicit PatchPlaces(const TexelPatch& patch);

  /// A unit vector. A flat picture lies in a plane, with its longer side as long as the equator.
  [[nodiscard]] Vec3 position(int x, int y) const;
  /// The solid angle.
  [[nodiscard]] double area(int x, int y) const;
  /// No two neighbours in a row or a column are further apart.
  [[nodiscard]] double longest_step() const {
    return kind == Kind::octahedral ? 3 * step_x_ : std::max(step_x_, step_y_);
  }
  /// The usual distance between neighbours.
  [[nodiscard]] double step() const { return step_y_; }

 private:
  /// The sine and cosine of a panorama's angle, or else the coordinate alone.
  struct Line {
    double a;
    double b;
  };
  [[nodiscard]] std::vector<Line> lines(int count, double step) const;

  double step_x_ = 0;
  double step_y_ = 0;
  std::vector<Line> columns_;
  std::vector<Line> rows_;
};

/// The sum of each texel's colour times its solid angle. Negative values and NaN count as 0.
[[nodiscard]] Vec3 light_in(const Image& image, const std::vector<PatchPlaces>& patches);

}  // namespace pbrbake
