#include "sphere/texel_space.h"

#include "core/colour.h"
#include "core/maths.h"
#include "sphere/levels.h"
#include "sphere/octahedron.h"

namespace pbrbake {

std::vector<TexelSpace> spaces_of(const TextureView& texture, int level) {
  using enum TexelPatch::Kind;
  if (!texture.atlas_tiles.empty()) return texture.atlas_tiles;
  const Extent extent = texture.extent();
  const Image& image = *texture.levels[level];
  const int height = image.height() / extent.pictures(level);
  const TexelPatch::Kind kind = texture.shape == Shape::cube       ? face
                                : texture.shape == Shape::panorama ? panorama
                                : texture.octahedral               ? octahedral
                                                                   : flat;
  std::vector<TexelSpace> spaces(extent.pictures(level) / extent.faces);
  for (int i = 0; i < extent.pictures(level); ++i) {
    spaces[i / extent.faces].push_back(
        {kind, 0, i * height, image.width(), height, i % extent.faces});
  }
  return spaces;
}

PatchPlaces::PatchPlaces(const TexelPatch& patch) : TexelPatch(patch) {
  // The texels of a small flat picture are kept close enough to share their light.
  constexpr int least_flat_side = 64;
  const bool round = kind == Kind::panorama;
  step_x_ = (round ? 2 * pi : 2) / (width - 2 * border);
  step_y_ = (round ? pi : 2) / (height - 2 * border);
  if (kind == Kind::flat) step_x_ = step_y_ = 2 * pi / std::max({width, height, least_flat_side});
  columns_ = lines(width, step_x_);
  rows_ = lines(height, step_y_);
}

std::vector<PatchPlaces::Line> PatchPlaces::lines(int count, double step) const {
  std::vector<Line> all(count);
  for (int i = 0; i < count; ++i) {
    const double from_middle = (i + 0.5 - count / 2.0) * (turned ? -step : step);
    all[i] = kind == Kind::panorama ? Line{maths::sin(from_middle), maths::cos(from_middle)}
                                    : Line{from_middle, 0};
  }
  return all;
}

Vec3 PatchPlaces::position(int x, int y) const {
  const Line column = columns_[x - left];
  const Line row = rows_[y - top];
  if (kind == Kind::face) return face_direction(face, column.a, row.a);
  if (kind == Kind::panorama) return {row.b * column.a, -row.a, row.b * column.b};
  return kind == Kind::flat ? Vec3{column.a, row.a, 0} : octahedral_direction(column.a, row.a);
}

double PatchPlaces::area(int x, int y) const {
  if (std::min({x - left, y - top, left + width - 1 - x, top + height - 1 - y}) < border) return 0;
  const double square = step_x_ * step_y_;
  if (kind == Kind::face) return square * face_density(columns_[x - left].a, rows_[y - top].a);
  if (kind == Kind::panorama) return square * rows_[y - top].b;
  if (kind == Kind::flat) return square;
  // The map is a central projection of an octahedron.
  const Vec3 at = position(x, y);
  const double nearness = std::abs(at.x) + std::abs(at.y) + std::abs(at.z);
  return square * nearness * nearness * nearness;
}

Vec3 light_in(const Image& image, const std::vector<PatchPlaces>& patches) {
  Vec3 light;
  std::vector<float> areas;
  const PatchPlaces& first = patches.front();
  for (int y = 0; y < first.height; ++y) {
    // The patches of one space have the same areas.
    areas.clear();
    for (int x = 0; x < first.width; ++x)
      areas.push_back(static_cast<float>(first.area(first.left + x, first.top + y)));
    Float4 sum{};
    for (const PatchPlaces& patch : patches) {
      for (int x = 0; x < patch.width; ++x)
        sum += max4(load_rgba(image, patch.left + x, patch.top + y), Float4{}) * areas[x];
    }
    light = light + Vec3{sum[0], sum[1], sum[2]};
  }
  return light;
}

}  // namespace pbrbake
