// Distance fields, irradiance volumes and occlusion volumes. Textures are sampled with linear
// filtering and clamping.

#ifndef PBR_VOLUMES_GLSL
#define PBR_VOLUMES_GLSL

// As `pbrbake info` prints it.
struct PbrGrid {
  // Of the first voxel's centre.
  float3 origin;
  float spacing;
  // In voxels. For an irradiance volume, z is a ninth of the texture's depth.
  float3 size;
};

// A position in voxels from the first one's centre, kept within the grid.
float3 pbr_in_grid(PbrGrid grid, float3 position) {
  return clamp((position - grid.origin) / grid.spacing, pbr_grey(0.0), grid.size - 1.0);
}

// From `pbrbake field`. Outside the grid it is less than the true distance.
float pbr_field_distance(PbrTexture3D field, PbrGrid grid, float3 position) {
  float3 voxel = pbr_in_grid(grid, position);
  float inside = PBR_SAMPLE(field, (voxel + 0.5) / grid.size, 0.0).r;
  float outside = length(grid.origin + voxel * grid.spacing - position);
  return sign(inside) * sqrt(inside * inside + outside * outside);
}

// How much of a cone is open up to the distance `reach`, from 0 to 1. `spread` is the tangent of its
// half width, and above 0. It starts two voxels out, so that a surface does not shadow itself.
float pbr_field_shadow(PbrTexture3D field, PbrGrid grid, float3 position, float3 ray, float reach,
                       float spread) {
  float open = 1.0;
  float away = 2.0 * grid.spacing;
  for (int i = 0; i < 64; ++i) {
    // A sheet between two voxels is never nearer to them than half a voxel.
    float clearance =
        pbr_field_distance(field, grid, position + ray * min(away, reach)) - 0.5 * grid.spacing;
    open = min(open, clearance / (spread * min(away, reach)));
    if (open <= 0.0 || away >= reach) break;
    away += max(clearance, 0.5 * grid.spacing);
  }
  return PBR_SATURATE(open);
}

// Diffuse light from `pbrbake irradiance SCENE`. Multiply by the albedo.
float3 pbr_irradiance_volume(PbrTexture3D volume, PbrGrid grid, float3 position, float3 n) {
  float3 at = (pbr_in_grid(grid, position) + 0.5) / (grid.size * float3(1.0, 1.0, 9.0));
  float basis[9];
  basis[0] = 1.0;
  basis[1] = n.y;
  basis[2] = n.z;
  basis[3] = n.x;
  basis[4] = n.y * n.x;
  basis[5] = n.y * n.z;
  basis[6] = 3.0 * n.z * n.z - 1.0;
  basis[7] = n.z * n.x;
  basis[8] = n.x * n.x - n.y * n.y;
  float3 light = pbr_grey(0.0);
  for (int i = 0; i < 9; ++i) {
    light += basis[i] * PBR_SAMPLE(volume, at + float3(0.0, 0.0, float(i) / 9.0), 0.0).rgb;
  }
  return max(light, 0.0);
}

// The share of indirect light that a capsule leaves. It is 1 outside the box that `pbrbake
// occlusion` prints, so draw that box. `fade` from 1 to 0 takes the capsule away.
float pbr_capsule_visibility(PbrBox capsule, float fade, float3 position, float3 n) {
  float3 to_centre = capsule.centre - position;
  float radius = min(capsule.half_size.x, min(capsule.half_size.y, capsule.half_size.z));
  float3 beyond = max(abs(pbr_in_box(capsule, to_centre)) - (capsule.half_size - radius), 0.0);
  float falloff = PBR_SATURATE(2.0 * radius / max(length(beyond), radius) - 1.0);
  float facing = PBR_SATURATE(dot(n, to_centre) / max(length(to_centre), 1e-6));
  return 1.0 - fade * min(0.95, falloff * facing);
}

#endif
