// A side is seen if there is room in front of it, with a floor to stand on. That leaves out the
// underside of a ground. A back must also get some light, which leaves out the insides of solids.

#include "trace/sides.h"

#include "core/parallel.h"
#include "trace/smooth_edges.h"

namespace pbrbake {
namespace {

/// Room for a viewer, in the model's units and as a share of its size. The smaller counts.
constexpr double viewer_room = 0.75;
constexpr double viewer_room_share = 0.1;

/// Looks round from points of one side of an island.
class SideSurvey {
 public:
  SideSurvey(const PathTracer& tracer, const LitSurface& surface, const UvIsland& island,
             std::span<const float> sums, bool back, float room)
      : tracer_(tracer),
        surface_(surface),
        island_(island),
        sums_(sums),
        back_(back),
        rays_(island.area > 4.0 * room * room ? 128 : 16) {
    const LevelGeometry& geometry = tracer.geometry();
    for (int i = 0; i < rays_; ++i) {
      Sequence sequence(0, i);
      const Receiver from = point(sequence);
      const Float4 ray = from.random_direction(sequence.next());
      const std::optional<LevelGeometry::Hit> hit = geometry.trace(from.position, ray);
      const float free = hit ? hit->distance : HUGE_VALF;
      escapes_ += hit ? 0 : 1;
      free_path_ += std::min(free, room);
      if (free < room) continue;
      ++roomy_;
      if (!has_floor() &&
          geometry.next_surface(from.position + ray * (room / 2), Float4{0, -1, 0}, 0))
        ++standing_;
    }
  }

  [[nodiscard]] bool is_roomy() const { return 8 * roomy_ >= rays_; }
  [[nodiscard]] bool has_floor() const { return 8 * standing_ >= rays_; }
  [[nodiscard]] bool sees_sky() const { return 16 * escapes_ >= rays_; }
  [[nodiscard]] float free_path() const { return free_path_; }
  /// Light that creeps through a crack reaches too few paths to count.
  [[nodiscard]] bool is_lit() const {
    if (!tracer_.has_light()) return sees_sky();
    for (int i = 0, lit = 0; i < rays_; ++i) {
      Sequence sequence(1, i);
      const Arrivals arrivals = tracer_.gather(point(sequence), sequence);
      lit += max3(arrivals.total()) > 0 ? 1 : 0;
      if (32 * lit > rays_) return true;
    }
    return false;
  }

 private:
  [[nodiscard]] Receiver point(Sequence& sequence) const {
    RandomPair random = sequence.next();
    const std::uint32_t triangle = island_.triangles[pick(sums_, random[0])];
    const std::size_t uses =
        tracer_.geometry().model().parts[surface_.triangles[triangle].part].uses.size();
    const auto use =
        static_cast<std::uint32_t>(double{sequence.next()[0]} * static_cast<double>(uses));
    const auto [u, v] = on_triangle(random);
    const Receiver smooth =
        shaded_side(tracer_.geometry(), surface_, {triangle, use}, back_).at(u, v);
    return {smooth.position, smooth.flat_normal, smooth.flat_normal};
  }

  const PathTracer& tracer_;
  const LitSurface& surface_;
  const UvIsland& island_;
  std::span<const float> sums_;
  bool back_;
  int rays_;
  int escapes_ = 0;
  int roomy_ = 0;
  int standing_ = 0;
  float free_path_ = 0;
};

/// `mixed` stands for both.
LitSide wanted_side(const SideSurvey& front, const SideSurvey& back) {
  if (!back.is_roomy()) {
    return !front.is_roomy() && back.free_path() > 4 * front.free_path() && back.is_lit()
               ? LitSide::back
               : LitSide::front;
  }
  const bool back_is_lit = back.is_lit();
  bool wants_front = front.has_floor();
  bool wants_back = back.has_floor() && (back_is_lit || back.sees_sky());
  if (!(wants_back && back_is_lit)) {
    // Where no side that is seen has light, any that has is taken too.
    const bool front_is_lit = front.is_roomy() && front.is_lit();
    wants_back |= back_is_lit && !(wants_front && front_is_lit);
    wants_front |= front_is_lit;
  }
  return !wants_back ? LitSide::front : wants_front ? LitSide::mixed : LitSide::back;
}

}  // namespace

ShadedTriangle shaded_side(const LevelGeometry& geometry, const LitSurface& surface, Face face,
                           bool back) {
  const auto [a, b, c] = surface.mesh.triangles[face.triangle];
  const ShadedTriangle front = geometry.shaded(
      {surface.triangles[face.triangle].source, face.use}, corners_of(surface.mesh, face.triangle),
      {to_vec3(surface.normals[a]), to_vec3(surface.normals[b]), to_vec3(surface.normals[c])});
  return back ? front.other_side() : front;
}

std::vector<std::uint32_t> choose_sides(const PathTracer& tracer, LitSurface& surface,
                                        std::vector<UvIsland>& islands, bool may_double,
                                        const Context& context) {
  const LevelGeometry& geometry = tracer.geometry();
  const auto room = static_cast<float>(
      std::min(viewer_room, viewer_room_share * length(bounds_of(geometry.model()).size())));
  std::vector<LitSide> sides(islands.size());
  parallel_for(context, static_cast<int>(islands.size()), [&](int index, int /*worker*/) {
    const UvIsland& island = islands[index];
    std::vector<float> sums;
    for (const std::uint32_t triangle : island.triangles) {
      if (!geometry.part(surface.triangles[triangle].source).double_sided) return;
      sums.push_back(static_cast<float>(area_of(surface.mesh, triangle)));
    }
    make_running_sums(sums);
    sides[index] = wanted_side({tracer, surface, island, sums, false, room},
                               {tracer, surface, island, sums, true, room});
  });

  std::vector<std::uint32_t> originals;
  for (std::size_t index = 0; index < sides.size(); ++index) {
    UvIsland copy = islands[index];
    // Light passes between the sides of a leaf or a pane, so their mean suits both.
    const bool doubled = sides[index] == LitSide::mixed &&
                         geometry.material(surface.triangles[copy.triangles[0]].source).is_opaque();
    for (std::uint32_t& triangle : copy.triangles) {
      surface.triangles[triangle].side = doubled ? LitSide::front : sides[index];
      if (!doubled || !may_double) continue;
      surface.triangles[triangle].paired = true;
      originals.push_back(triangle);
      surface.triangles.emplace_back(surface.triangles[triangle]).side = LitSide::back;
      surface.mesh.triangles.push_back(surface.mesh.triangles[triangle]);
      surface.uvs.push_back(surface.uvs[triangle]);
      triangle = static_cast<std::uint32_t>(surface.triangles.size() - 1);
    }
    if (doubled && may_double) islands.push_back(std::move(copy));
  }
  return originals;
}

HiddenSides::HiddenSides(const LevelGeometry& geometry, const LitSurface& surface)
    : seen_(geometry.model().mesh.triangles.size()) {
  for (const LitTriangle& lit : surface.triangles) {
    const bool both = lit.side == LitSide::mixed ||
                      (lit.island == no_island && geometry.part(lit.source).double_sided);
    seen_[lit.source][0] |= both || lit.side == LitSide::front;
    seen_[lit.source][1] |= both || lit.side == LitSide::back;
  }
}

}  // namespace pbrbake
