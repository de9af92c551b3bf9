#include "shading/lookups.h"

#include "core/colour.h"
#include "core/maths.h"

namespace pbrbake {
namespace {

double unit(double value) {
  return std::clamp(value, 0.0, 1.0);
}

Vec3 last_voxel(const Volume& volume, int parts) {
  const int rows = volume.slices.height() / volume.grid.slices;
  const int slices = volume.grid.slices / parts;
  return {volume.slices.width() - 1.0, rows - 1.0, slices - 1.0};
}

Vec3 voxel_of(const Volume& volume, Vec3 position) {
  return (position - to_vec3(volume.grid.origin)) * (1 / volume.grid.spacing);
}

}  // namespace

std::optional<double> quad_distance(const Quad& quad, const GlossyRay& ray) {
  const Vec3 from = quad.box.local(ray.position);
  const Vec3 along = quad.box.along_axes(ray.direction);
  if (from.z * along.z >= 0 || (from.z > 0 && !quad.two_sided)) return std::nullopt;
  const double away = -from.z / along.z;
  const Vec3 outside = absolute(from + along * away) - quad.box.half_size;
  return std::max(outside.x, outside.y) < 2 * ray.spread * away ? std::optional(away)
                                                                : std::nullopt;
}

Float4 quad_colour(const Quad& quad, const Lookup& picture, int width, const GlossyRay& ray) {
  const Vec3 from = quad.box.local(ray.position);
  const Vec3 along = quad.box.along_axes(ray.direction);
  const double away = -from.z / along.z;
  const Vec3 half = quad.box.half_size;
  const double cosine = dot(ray.normal, ray.direction);
  const double narrow = ray.spread * away * std::lerp(1, std::max(cosine, 0.2), ray.stretch);
  const Vec3 lean = quad.box.along_axes(ray.normal - ray.direction * cosine);
  const Vec3 pace =
      lean * ((ray.spread * away - narrow) / 2 / std::max(maths::hypot(lean.x, lean.y), 1e-4));
  const auto cover = [&](double at, double edge) {
    if (narrow < 1e-3 * half.x) return std::abs(at) <= edge ? 1.0 : 0.0;
    return unit((std::min(at + narrow, edge) - std::max(at - narrow, -edge)) / (2 * narrow));
  };
  const int reach = ray.spread > 0 ? 2 : 0;
  Float4 sum{};
  for (int tap = -reach; tap <= reach; ++tap) {
    const Vec3 at = from + along * away + pace * tap;
    sum += picture((1 + at.x / half.x) / 2, (1 - at.y / half.y) / 2,
                   maths::log2(std::max(narrow * width / half.x, 1.0))) *
           static_cast<float>(cover(at.x, half.x) * cover(at.y, half.y) / (2 * reach + 1));
  }
  return sum;
}

Float4 volume_at(const Volume& volume, Vec3 position, int part, int parts) {
  const Vec3 last = last_voxel(volume, parts);
  const Vec3 at = least_of(most_of(voxel_of(volume, position), {}), last);
  const Vec3 low = {std::floor(at.x), std::floor(at.y), std::floor(at.z)};
  Float4 sum{};
  for (int corner = 0; corner < 8; ++corner) {
    const Vec3 voxel = low + Vec3{1.0 * (corner & 1), 1.0 * (corner >> 1 & 1), 1.0 * (corner >> 2)};
    const Vec3 share = Vec3{1, 1, 1} - absolute(voxel - at);
    if (least_of(share) <= 0) continue;
    const double row = (part * (last.z + 1) + voxel.z) * (last.y + 1) + voxel.y;
    sum += load_rgba(volume.slices, static_cast<int>(voxel.x), static_cast<int>(row)) *
           static_cast<float>(share.x * share.y * share.z);
  }
  return sum;
}

// The mesh lies within the grid, so the way to it turns by a right angle or more at the grid's
// edge.
double field_distance(const Volume& field, Vec3 position) {
  const Vec3 voxel = voxel_of(field, position);
  const double outside =
      length(voxel - least_of(most_of(voxel, {}), last_voxel(field, 1))) * field.grid.spacing;
  const double inside = volume_at(field, position)[0];
  return std::copysign(maths::hypot(inside, outside), inside);
}

double field_shadow(const Volume& field, const GlossyRay& ray, double reach) {
  const double half_voxel = field.grid.spacing / 2;
  double open = 1;
  double away = std::min(4 * half_voxel, reach);
  for (int i = 0; i < 64 && open > 0; ++i) {
    const double clearance =
        field_distance(field, ray.position + ray.direction * away) - half_voxel;
    open = std::min(open, clearance / (ray.spread * away));
    if (away == reach) break;
    away = std::min(away + std::max(clearance, half_voxel), reach);
  }
  return unit(open);
}

Float4 ripple_normal(const Lookup& ripples, double u, double v, double seconds, double rain) {
  Float4 normal = {0, 0, 1, 0};
  for (int layer = 0; layer < 4 && layer < 4 * rain; ++layer) {
    const double weight = unit(4 * rain - layer);
    const Float4 texel = ripples(u + 0.375 * layer, v + (0.625 + 0.125 * layer) * layer, 0);
    const double time = texel[3] + seconds + 0.3 * layer;
    const double age = time - std::floor(time);
    const double wave = maths::sin(pi * std::clamp(9 * (age - 1 + texel[0]), 0.0, 3.0));
    normal += Float4{2 * texel[1] - 1, 2 * texel[2] - 1} *
              static_cast<float>(weight * 0.35 * texel[0] * unit(0.2 + 0.8 * weight - age) * wave);
  }
  return normalized(normal);
}

double rain_exposure(const Volume& depths, Vec3 position) {
  const Vec3 texel = voxel_of(depths, position);
  const Vec3 last = last_voxel(depths, 1);
  if (std::min(texel.x, texel.z) < -0.5 || texel.x > last.x + 0.5 || texel.z > last.y + 0.5)
    return 1;
  const double depth = volume_at(
      depths, to_vec3(depths.grid.origin) + Vec3{texel.x, texel.z, 0} * depths.grid.spacing)[0];
  return unit(1 + texel.y + depth / depths.grid.spacing);
}

double rain_layer(const Lookup& streaks, double u, double v, int layer, double seconds,
                  double rain) {
  const double lean = 0.03 * maths::sin(0.7 * seconds + 2 * layer);
  const double texel = streaks((u + lean * (v - 0.5)) * 4 * (layer + 1) + 0.37 * layer,
                               v * 2 * (layer + 1) - (3 + 0.4 * layer) * seconds, 0)[0];
  return texel * unit((texel - 1 + rain) * 8);
}

}  // namespace pbrbake
