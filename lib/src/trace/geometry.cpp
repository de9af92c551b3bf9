#include "trace/geometry.h"

#include <bit>

#include "shading/metalness.h"
#include "trace/smooth_edges.h"

namespace pbrbake {
namespace {

/// Some ten roundings of a float, as a share of a coordinate.
constexpr double rounding_share = 6e-7;

/// The flat normal, with the clearance in its last lane. Rounding counts only along the normal, so
/// a level floor stays exact however wide it is.
Float4 normal_and_clearance(const std::array<Vec3, 3>& corners) {
  Bounds bounds;
  for (const Vec3 corner : corners) bounds.add(corner);
  const Vec3 normal = flat_normal_of(corners);
  const Vec3 largest = most_of(absolute(bounds.least), absolute(bounds.most));
  Float4 result = to_float4(normal);
  result[3] =
      static_cast<float>(rounding_share * (dot(absolute(normal), largest + bounds.size() * 4) +
                                           length(bounds.size()) / 4));
  return result;
}

}  // namespace

LevelGeometry::LevelGeometry(Model model, std::vector<LevelMaterial> materials)
    : model_(std::move(model)), materials_(std::move(materials)), tracer_(model_) {
  for (std::uint32_t index = 0; index < model_.parts.size(); ++index) {
    part_materials_.push_back(&materials_[std::min(model_.parts[index].material.value_or(SIZE_MAX),
                                                   materials_.size() - 1)]);
    parts_.resize(model_.end_of_triangles(index), index);
    all_opaque_ &= part_materials_.back()->is_opaque();
  }
  has_tints_ =
      std::ranges::any_of(model_.vertex_attributes, [](const VertexAttributes& vertex_data) {
        return vertex_data.colour != VertexAttributes().colour;
      });
  normals_.reserve(model_.mesh.triangles.size());
  for (std::size_t triangle = 0; triangle < model_.mesh.triangles.size(); ++triangle) {
    normals_.push_back(normal_and_clearance(corners_of(model_.mesh, triangle)));
    widest_clearance_ = std::max(widest_clearance_, normals_.back()[3]);
  }
}

// A ray is taken into the space of an instance's part, which rounds it along every axis.
float LevelGeometry::clearance(Face face) const {
  const float own = normals_[face.triangle][3];
  if (face.use == 0) return own;
  const Transform& place = part(face.triangle).uses[face.use].place;
  const Vec3 corner = corners_of(model_.mesh, face.triangle)[0];
  return static_cast<float>(place.scale() * (own + rounding_share * length(corner)) +
                            rounding_share * length(place * corner));
}

ShadedTriangle LevelGeometry::shaded(Face face, const std::array<Vec3, 3>& corners,
                                     const std::array<Vec3, 3>& normals) const {
  const ModelPart& owner = part(face.triangle);
  const std::array<Vec3, 3> placed = owner.placed(corners, face.use);
  const Vec3 flat = flat_normal_of(placed);
  ShadedTriangle triangle{{}, {}, to_float4(flat), clearance(face)};
  for (int i = 0; i < 3; ++i) {
    triangle.corners.at(i) = to_float4(placed.at(i));
    triangle.normals.at(i) = to_float4(shading_normal(
        face.use == 0 ? normals.at(i) : owner.uses[face.use].place.of_normal(normals.at(i)), flat));
  }
  return triangle;
}

Receiver LevelGeometry::receiver_at(const Hit& hit) const {
  std::array<Vec3, 3> normals;
  for (int i = 0; i < 3; ++i) {
    normals.at(i) =
        to_vec3(model_.vertex_attributes[model_.mesh.triangles[hit.face.triangle].at(i)].normal);
  }
  const ShadedTriangle front =
      shaded(hit.face, corners_of(model_.mesh, hit.face.triangle), normals);
  if (!(dot3(front.flat_normal, front.flat_normal) > 0))
    return {hit.position, hit.normal, hit.normal};
  return (hit.from_behind ? front.other_side() : front).at(hit.u, hit.v);
}

LevelGeometry::Hit LevelGeometry::hit_at(const Point& point, bool from_behind,
                                         float distance) const {
  const auto [face, u, v] = point;
  const auto at = [&](int corner) {
    const auto [x, y, z] = model_.mesh.vertices[model_.mesh.triangles[face.triangle][corner]];
    return Float4{x, y, z, 0};
  };
  Float4 position = at(0) + (at(1) - at(0)) * u + (at(2) - at(0)) * v;
  Float4 normal = normals_[face.triangle];
  normal[3] = 0;
  // Rounding can give a ray a triangle without area.
  if (dot3(normal, normal) == 0) normal[1] = 1;
  if (face.use > 0) {
    const Transform& place = part(face.triangle).uses[face.use].place;
    position = to_float4(place * Vec3{position[0], position[1], position[2]});
    normal = to_float4(normalized(place.of_normal({normal[0], normal[1], normal[2]})));
  }
  if (from_behind) normal = -normal;
  return {point, position + normal * clearance(face), normal, distance, from_behind};
}

Float4 LevelGeometry::start_of(const Receiver& receiver, Float4 ray) const {
  const bool lifts = dot3(ray, receiver.flat_normal) < 0 &&
                     dot3(receiver.bulge, receiver.flat_normal) > 0 &&
                     !is_blocked(receiver.position, receiver.bulge, 1);
  return lifts ? receiver.position + receiver.bulge : receiver.position;
}

std::optional<LevelGeometry::Hit> LevelGeometry::surface_at(Float4 position,
                                                            float tolerance) const {
  for (const Float4 axis : {Float4{0, 1, 0}, Float4{1, 0, 0}, Float4{0, 0, 1}}) {
    // The search narrows to the rounding of what it finds.
    for (float reach = std::max(8 * widest_clearance_, tolerance);;) {
      const std::optional<Hit> hit = next_surface(position - axis * reach, axis, 0, 2 * reach);
      if (!hit) break;
      const float needed = std::max(8 * clearance(hit->face), tolerance);
      if (needed >= reach) return hit;
      reach = needed;
    }
  }
  return std::nullopt;
}

Float4 LevelGeometry::value_of(const Sampler& map, const Point& point) const {
  if (!map.varies()) return map.factor();
  const auto [a, b, c] = model_.mesh.triangles[point.face.triangle];
  const std::array uvs = {model_.uv(a, map.uv_set()), model_.uv(b, map.uv_set()),
                          model_.uv(c, map.uv_set())};
  const auto along = [&](int axis) {
    return uvs[0][axis] * (1 - point.u - point.v) + uvs[1][axis] * point.u + uvs[2][axis] * point.v;
  };
  return map.on_mesh(along(0), along(1));
}

Float4 LevelGeometry::tint(const Point& point) const {
  if (!has_tints_) return splat(1);
  const auto at = [&](int corner) {
    return load4(
        model_.vertex_attributes[model_.mesh.triangles[point.face.triangle][corner]].colour.data());
  };
  return at(0) + (at(1) - at(0)) * point.u + (at(2) - at(0)) * point.v;
}

Float4 LevelGeometry::base_colour(const Point& point) const {
  const LevelMaterial& own = material(point.face.triangle);
  const Float4 colour = saturate(value_of(own.albedo, point) * tint(point));
  if (!own.specular) return colour;
  const Float4 f0 = value_of(*own.specular, point);
  return base_colour_of(colour, f0, metalness(colour, f0));
}

Float4 LevelGeometry::albedo(const Point& point) const {
  return material(point.face.triangle).unlit ? Float4{} : base_colour(point);
}

Float4 LevelGeometry::emission(const Point& point) const {
  const LevelMaterial& own = material(point.face.triangle);
  return own.unlit ? base_colour(point) : value_of(own.emission, point);
}

float LevelGeometry::presence(const Point& point) const {
  const LevelMaterial& own = material(point.face.triangle);
  if (!own.opacity) return 1;
  const float opacity = value_of(*own.opacity, point)[0] * tint(point)[3];
  return !own.cutoff ? unit(opacity) : opacity < *own.cutoff ? 0 : 1;
}

// As in KHR_materials_transmission, the base colour tints what passes, and metal passes nothing.
LevelGeometry::Layer LevelGeometry::layer(const Point& point) const {
  const LevelMaterial& own = material(point.face.triangle);
  const float present = presence(point);
  if (!own.transmission) return {present, present, splat(1 - present)};
  const float clear = present * unit(value_of(*own.transmission, point)[0]) *
                      (1 - unit(value_of(own.metallic, point)[0]));
  return {present, present - clear, base_colour(point) * clear + (1 - present)};
}

bool LevelGeometry::stops(const Layer& layer, const Hit& hit) {
  // The place of the hit is as good as a random number.
  return layer.stopped >= 1 ||
         fraction_of(mixed_bits(std::bit_cast<std::uint32_t>(hit.u) +
                                mixed_bits(std::bit_cast<std::uint32_t>(hit.distance)))) <
             layer.stopped;
}

std::optional<LevelGeometry::Hit> LevelGeometry::next_surface(Float4 position, Float4 ray,
                                                              float from, float reach) const {
  using Crossing = Tracer::Crossing;
  auto is_present = [&](const Crossing& at) { return presence({at.face, at.u, at.v}) > 0; };
  const auto hit_of = [&](const Crossing& at) {
    return hit_at({at.face, at.u, at.v}, at.from_behind, at.distance);
  };
  const std::optional<Crossing> first = tracer_.crossing(
      position, ray, from, reach, all_opaque_ ? Tracer::Filter() : Tracer::Filter::of(is_present));
  if (!first) return std::nullopt;
  const Hit hit = hit_of(*first);
  if (!is_black(hit)) return hit;
  // Two faces that lie back to back make a thin wall, and either may be found first.
  auto is_front = [&](const Crossing& at) { return !at.from_behind && is_present(at); };
  const float slack =
      2e-6F * hit.distance + clearance(hit.face) / std::max(-dot3(hit.normal, ray), 0.01F) / 2;
  const std::optional<Crossing> twin =
      tracer_.crossing(position, ray, std::max(hit.distance - slack, from), hit.distance + slack,
                       Tracer::Filter::of(is_front));
  if (!twin) return hit;
  const Hit other = hit_of(*twin);
  return dot3(other.normal, hit.normal) > 0.99F ? other : hit;
}

std::optional<LevelGeometry::Hit> LevelGeometry::trace(Float4 position, Float4 ray,
                                                       float reach) const {
  for (float from = 0; from <= reach;) {
    const std::optional<Hit> hit = next_surface(position, ray, from, reach);
    if (!hit || all_opaque_ || stops(layer(*hit), *hit)) return hit;
    from = beyond(*hit);
  }
  return std::nullopt;
}

Float4 LevelGeometry::transmittance(Float4 position, Float4 ray, float reach) const {
  Float4 passed = splat(1);
  auto ends_it = [&](const Tracer::Crossing& at) {
    passed *= layer({at.face, at.u, at.v}).passed;
    return !(max3(passed) > 0);
  };
  return tracer_.is_blocked(position, ray, reach,
                            all_opaque_ ? Tracer::Filter() : Tracer::Filter::of(ends_it))
             ? Float4{}
             : passed;
}

}  // namespace pbrbake
