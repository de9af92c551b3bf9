#include "trace/geometry.h"

#include <bit>

#include "trace/sequence.h"

namespace pbrbake {
namespace {

// As a share of the largest coordinate, this is some thirty roundings of a float.
constexpr float clearance_share = 4e-6F;
constexpr int enclosure_rays = 32;

/// An attribute of four floats, interpolated between a triangle's corners.
template <typename Member>
Float4 mixed_attribute(const Model& model, std::uint32_t triangle, float u, float v,
                       Member member) {
  const auto at = [&](int corner) {
    return std::bit_cast<Float4>(model.vertex_attributes[model.mesh.triangles[triangle][corner]].*
                                 member);
  };
  return at(0) * (1 - u - v) + at(1) * u + at(2) * v;
}

}  // namespace

LevelGeometry::LevelGeometry(Model model, std::vector<SurfaceMaterial> materials)
    : model_(std::move(model)), materials_(std::move(materials)), tracer_(model_.mesh) {
  for (std::size_t part = 0; part < model_.parts.size(); ++part) {
    const std::size_t material =
        std::min(model_.parts[part].material.value_or(SIZE_MAX), materials_.size() - 1);
    kinds_.resize(
        model_.end_of_triangles(part),
        static_cast<std::uint32_t>(2 * material + (model_.parts[part].double_sided ? 1 : 0)));
    all_opaque_ &= materials_[material].is_opaque();
  }
  has_tints_ =
      std::ranges::any_of(model_.vertex_attributes, [](const VertexAttributes& vertex_data) {
        return vertex_data.colour != VertexAttributes().colour;
      });
  for (std::size_t triangle = 0; triangle < model_.mesh.triangles.size(); ++triangle) {
    const auto [a, b, c] = corners_of(model_.mesh, triangle);
    const Vec3 largest = most_of(absolute(a), most_of(absolute(b), absolute(c)));
    clearances_.push_back(clearance_share * static_cast<float>(most_of(largest)));
    widest_clearance_ = std::max(widest_clearance_, clearances_.back());
  }
}

float LevelGeometry::clearance(std::uint32_t triangle, Float4 position) const {
  return std::max(clearances_[triangle], clearance_share * max3(abs4(position)));
}

bool LevelGeometry::touches_surface(Float4 position) const {
  for (const Float4 axis : {Float4{1, 0, 0}, Float4{0, 1, 0}, Float4{0, 0, 1}}) {
    // The search narrows to the rounding of what it finds.
    for (float reach = 8 * widest_clearance_;;) {
      const std::optional<Hit> hit = trace(position - axis * reach, axis, 2 * reach);
      if (!hit) break;
      if (8 * clearance(hit->triangle) >= reach) return true;
      reach = 8 * clearance(hit->triangle);
    }
  }
  return false;
}

Float4 LevelGeometry::position(std::uint32_t triangle, float u, float v) const {
  const auto at = [&](int corner) {
    const auto [x, y, z] = model_.mesh.vertices[model_.mesh.triangles[triangle][corner]];
    return Float4{x, y, z, 0};
  };
  return at(0) + (at(1) - at(0)) * u + (at(2) - at(0)) * v;
}

Float4 LevelGeometry::value_of(const Sampler& map, std::uint32_t triangle, float u, float v) const {
  return map.varies() ? map.on_mesh(mixed_attribute(model_, triangle, u, v, &VertexAttributes::uvs))
                      : map.factor();
}

Float4 LevelGeometry::tint(std::uint32_t triangle, float u, float v) const {
  return has_tints_ ? mixed_attribute(model_, triangle, u, v, &VertexAttributes::colour) : splat(1);
}

Float4 LevelGeometry::albedo(std::uint32_t triangle, float u, float v) const {
  return saturate(value_of(material(triangle)[Role::albedo], triangle, u, v) *
                  tint(triangle, u, v));
}

Float4 LevelGeometry::emission(std::uint32_t triangle, float u, float v) const {
  return value_of(material(triangle)[Role::emissive], triangle, u, v);
}

float LevelGeometry::cover(std::uint32_t triangle, float u, float v) const {
  const SurfaceMaterial& own = material(triangle);
  if (own.is_opaque()) return 1;
  const float opacity = value_of(own[Role::opacity], triangle, u, v)[0] * tint(triangle, u, v)[3];
  const float present = !own.cutoff ? unit(opacity) : opacity < *own.cutoff ? 0 : 1;
  return present * (1 - own.transmission);
}

std::optional<LevelGeometry::Hit> LevelGeometry::trace(Float4 position, Float4 ray,
                                                       float reach) const {
  for (float from = 0;;) {
    const std::optional<Tracer::Crossing> found = tracer_.crossing(position, ray, from, reach);
    if (!found) return std::nullopt;
    const auto [outward, distance, u, v, triangle] = *found;
    if (!all_opaque_) {
      // The place of the hit is as good as a random number.
      const std::uint32_t bits = mixed_bits(std::bit_cast<std::uint32_t>(u) +
                                            mixed_bits(std::bit_cast<std::uint32_t>(distance)));
      if (fraction_of(bits) >= cover(triangle, u, v)) {
        from = std::max(distance * 1.000002F, 1e-20F);
        if (from > reach) return std::nullopt;
        continue;
      }
    }
    const bool from_behind = dot3(outward, ray) > 0;
    const Float4 scaled = outward / std::max(max3(abs4(outward)), 1e-36F);
    const Float4 normal = normalized(from_behind ? -scaled : scaled);
    return Hit{this->position(triangle, u, v) + normal * clearance(triangle),
               normal,
               distance,
               u,
               v,
               triangle,
               from_behind};
  }
}

bool LevelGeometry::is_blocked(Float4 position, Float4 ray, float reach) const {
  return all_opaque_ ? tracer_.is_blocked(position, ray, reach)
                     : trace(position, ray, reach).has_value();
}

LevelGeometry::Enclosure LevelGeometry::enclosure(Float4 position, Float4 normal,
                                                  float thin) const {
  int fronts = 0;
  int black = 0;
  int close = 0;
  for (int i = 0; i < enclosure_rays; ++i) {
    const RandomPair random = Sequence(0, i).next();
    const std::optional<Hit> hit =
        trace(position, dot3(normal, normal) > 0 ? cosine_direction(normal, random)
                                                 : sphere_direction(random));
    // Solids run into each other, so some fronts may be seen from within one. The first few rays
    // settle most places.
    if (hit && !hit->from_behind) ++fronts;
    if (!hit || 2 * fronts > std::min(i + 6, enclosure_rays)) return Enclosure::open;
    black += is_black(*hit) ? 1 : 0;
    close += hit->distance < thin ? 1 : 0;
  }
  if (2 * black >= enclosure_rays - fronts || 2 * close > enclosure_rays) return Enclosure::solid;
  return 8 * fronts > enclosure_rays ? Enclosure::open : Enclosure::doubtful;
}

}  // namespace pbrbake
