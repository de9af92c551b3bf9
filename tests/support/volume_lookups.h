#pragma once

#include "core/colour.h"
#include "core/maths.h"
#include "pbrbake/volume.h"
#include "probe/billboard.h"

/// What shaders_ref does with baked volumes and rain, for the CPU.
namespace pbrbake::test {

inline Vec3 last_voxel(const Volume& volume, int parts) {
  const int rows = volume.slices.height() / volume.grid.slices;
  const int slices = volume.grid.slices / parts;
  return {volume.slices.width() - 1.0, rows - 1.0, slices - 1.0};
}

inline Vec3 voxel_of(const Volume& volume, Vec3 position) {
  return (position - to_vec3(volume.grid.origin)) * (1 / volume.grid.spacing);
}

/// Trilinear and clamped, in one of `parts` volumes that lie behind each other.
inline Float4 volume_at(const Volume& volume, Vec3 position, int part = 0, int parts = 1) {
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
inline double field_distance(const Volume& field, Vec3 position) {
  const Vec3 voxel = voxel_of(field, position);
  const double outside =
      length(voxel - least_of(most_of(voxel, {}), last_voxel(field, 1))) * field.grid.spacing;
  const double inside = volume_at(field, position)[0];
  return std::copysign(maths::hypot(inside, outside), inside);
}

inline double field_shadow(const Volume& field, const GlossyRay& ray, double reach) {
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
  return std::clamp(open, 0.0, 1.0);
}

inline double rain_exposure(const Volume& depths, Vec3 position) {
  const Vec3 texel = voxel_of(depths, position);
  const Vec3 last = last_voxel(depths, 1);
  if (std::min(texel.x, texel.z) < -0.5 || texel.x > last.x + 0.5 || texel.z > last.y + 0.5)
    return 1;
  const double depth = volume_at(
      depths, to_vec3(depths.grid.origin) + Vec3{texel.x, texel.z, 0} * depths.grid.spacing)[0];
  return std::clamp(1 + texel.y + depth / depths.grid.spacing, 0.0, 1.0);
}

inline double rain_layer(const Sampler& streaks, double u, double v, int layer, double seconds,
                         double rain) {
  const double lean = 0.03 * maths::sin(0.7 * seconds + 2 * layer);
  const double texel =
      streaks.trilinear<double>((u + lean * (v - 0.5)) * 4 * (layer + 1) + 0.37 * layer,
                                v * 2 * (layer + 1) - (3 + 0.4 * layer) * seconds, 0)[0];
  return texel * std::clamp((texel - 1 + rain) * 8, 0.0, 1.0);
}

}  // namespace pbrbake::test
