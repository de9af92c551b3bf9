#include "trace/footprint.h"

#include <numeric>

#include "core/polygon.h"
#include "trace/sides.h"
#include "trace/smooth_edges.h"

namespace pbrbake {
namespace {

/// Rounding leaves slivers along the sides of an island that follows the texels' edges.
constexpr double least_reach = 1e-3;

/// Whether a square lies wholly outside one side of a triangle.
bool misses_square(const std::array<Vec3, 3>& corners, Vec3 middle, double half) {
  const double sign = cross(corners[1] - corners[0], corners[2] - corners[0]).z < 0 ? -1 : 1;
  for (int i = 0; i < 3; ++i) {
    const Vec3 side = corners.at((i + 1) % 3) - corners.at(i);
    if (sign * cross(side, middle - corners.at(i)).z <
        -half * (std::abs(side.x) + std::abs(side.y)))
      return true;
  }
  return false;
}

}  // namespace

void Footprint::add(Face face, const std::array<Vec3, 3>& corners, int x, int y) {
  const Vec3 corner{1.0 * x, 1.0 * y, 0};
  if (misses_square(corners, corner + Vec3{0.5, 0.5, 0}, 0.5)) return;
  const ConvexPolygon polygon =
      ConvexPolygon{{corners[0] - corner, corners[1] - corner, corners[2] - corner}, 3}
          .clipped({1, 0, 0})
          .clipped({-1, 0, 1})
          .clipped({0, 1, 0})
          .clipped({0, -1, 1});
  const auto fan_area = [&](int i) {
    return std::abs(cross(polygon.corners.at(i) - polygon.corners[0],
                          polygon.corners.at(i + 1) - polygon.corners[0])
                        .z) /
           2;
  };
  double covered = 0;
  for (int i = 1; i + 1 < polygon.count; ++i) covered += fan_area(i);
  if (!(covered > 0)) return;

  const Vec3 first = corners[1] - corners[0];
  const Vec3 second = corners[2] - corners[0];
  const double doubled = cross(first, second).z;
  const auto weights = [&](Vec3 step) {
    return RandomPair{static_cast<float>(cross(step, second).z / doubled),
                      static_cast<float>(cross(first, step).z / doubled)};
  };
  const LitTriangle& lit = surface_->triangles[face.triangle];
  const double area = area_of(
      geometry_->part(lit.source).placed(corners_of(surface_->mesh, face.triangle), face.use));
  Piece piece{{weights(corner - corners[0]), weights({1, 0, 0}), weights({0, 1, 0})},
              covered > 1 - 1e-9,
              lit.side == LitSide::mixed,
              static_cast<float>(std::sqrt(2 * area / std::abs(doubled))),
              shaded_side(*geometry_, *surface_, face, lit.side == LitSide::back)};
  if (piece.whole) {
    pieces_.push_back(piece);
    sums_.push_back(1);
    return;
  }
  for (int i = 1; i + 1 < polygon.count; ++i) {
    const Vec3 tip = polygon.corners[0];
    piece.weights = {weights(tip + corner - corners[0]), weights(polygon.corners.at(i) - tip),
                     weights(polygon.corners.at(i + 1) - tip)};
    pieces_.push_back(piece);
    sums_.push_back(static_cast<float>(fan_area(i)));
  }
}

double Footprint::finish() {
  largest_ = std::ranges::max_element(sums_) - sums_.begin();
  return make_running_sums(sums_);
}

Receiver Footprint::on(const Piece& piece, RandomPair place) {
  const auto weight = [&](int i) {
    return piece.weights[0][i] + piece.weights[1][i] * place[0] + piece.weights[2][i] * place[1];
  };
  return piece.triangle.at(weight(0), weight(1));
}

Receiver Footprint::at(Sequence& sequence) const {
  RandomPair random = sequence.next();
  const Piece& piece = pieces_[pieces_.size() > 1 ? pick(sums_, random[0]) : 0];
  if (!piece.whole) random = on_triangle(random);
  if (!is_mixed() || sequence.next()[0] < 0.5F || !piece.mixed) return on(piece, random);
  Piece back = piece;
  back.triangle = piece.triangle.other_side();
  return on(back, random);
}

Receiver Footprint::middle() const {
  const float place = pieces_[largest_].whole ? 0.5F : 1.0F / 3;
  return on(pieces_[largest_], {place, place});
}

std::vector<Float4> Footprint::outline() const {
  constexpr float inside = 0.002F;
  std::vector<Float4> points;
  for (std::size_t i = 0; i < pieces_.size(); i += 1 + pieces_.size() / 6) {
    const Piece& piece = pieces_[i];
    for (const RandomPair place :
         {RandomPair{inside, inside}, {1 - 2 * inside, inside}, {inside, 1 - 2 * inside}})
      points.push_back(on(piece, place).position);
    if (piece.whole) points.push_back(on(piece, {1 - inside, 1 - inside}).position);
  }
  return points;
}

void TriangleTiles::for_faces(const Model& model, const auto& use) const {
  for (std::uint32_t triangle = 0; triangle < layout_.surface.triangles.size(); ++triangle) {
    const std::size_t uses = model.parts[layout_.surface.triangles[triangle].part].uses.size();
    for (Face face{triangle}; face.use < uses; ++face.use) {
      const std::array<Vec3, 3> corners = layout_.in_texels(face);
      if (area_of(corners) == 0) continue;
      const auto [left, right, top, bottom] = reach_of(corners);
      for (int y = top / side; y <= bottom / side; ++y) {
        for (int x = left / side; x <= right / side; ++x) {
          if (!misses_square(corners, Vec3{x + 0.5, y + 0.5, 0} * side, side / 2.0))
            use(y * across_ + x, face);
        }
      }
    }
  }
}

TriangleTiles::TriangleTiles(const Model& model, const LightmapLayout& layout)
    : layout_(layout),
      across_((layout.size - 1) / side + 1),
      starts_(across_ * ((layout.size * layout.pages - 1) / side + 1) + 1) {
  for_faces(model, [&](int tile, Face) { ++starts_[tile]; });
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  faces_.resize(starts_.back());
  for_faces(model, [&](int tile, Face face) { faces_[--starts_[tile]] = face; });
}

std::array<int, 4> TriangleTiles::reach_of(const std::array<Vec3, 3>& corners) const {
  Bounds bounds;
  for (const Vec3 corner : corners) bounds.add(corner);
  const auto texel = [&](double place, int pages = 1) {
    return static_cast<int>(std::clamp(place, 0.0, pages * layout_.size - 1.0));
  };
  // A speck of an island must still have its texel.
  const double margin = std::min(least_reach, least_of(bounds.size() + Vec3{0, 0, 1}) / 4);
  return {texel(bounds.least.x + margin), texel(bounds.most.x - margin),
          texel(bounds.least.y + margin, layout_.pages),
          texel(bounds.most.y - margin, layout_.pages)};
}

std::array<int, 2> TriangleTiles::cover(int tile, std::span<Footprint> footprints) const {
  const int x0 = tile % across_ * side;
  const int y0 = tile / across_ * side;
  for (Footprint& footprint : footprints) footprint.clear();
  for (const Face face :
       std::span(faces_).subspan(starts_[tile], starts_[tile + 1] - starts_[tile])) {
    const std::array<Vec3, 3> corners = layout_.in_texels(face);
    const auto [left, right, top, bottom] = reach_of(corners);
    for (int y = std::max(top, y0); y <= std::min(bottom, y0 + side - 1); ++y) {
      for (int x = std::max(left, x0); x <= std::min(right, x0 + side - 1); ++x)
        footprints[(y - y0) * side + x - x0].add(face, corners, x, y);
    }
  }
  return {x0, y0};
}

}  // namespace pbrbake
