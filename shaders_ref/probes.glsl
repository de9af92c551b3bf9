// Local reflections from the probes and ground planes of a scene.

#ifndef PBR_PROBES_GLSL
#define PBR_PROBES_GLSL

// How far a point is through a probe's influence: 0 at the inner range and 1 at the outer.
float pbr_sphere_influence(float3 position, float3 centre, float inner, float outer) {
  return PBR_SATURATE((length(position - centre) - inner) / (outer - inner));
}

float pbr_box_influence(float3 position, PbrBox outer, float3 inner_half_size) {
  float3 local = abs(pbr_in_box(outer, position - outer.centre));
  float3 through = (local - inner_half_size) / (outer.half_size - inner_half_size);
  return PBR_SATURATE(max(through.x, max(through.y, through.z)));
}

// Parallax correction: where to look in a probe's cube for a ray of unit length. A ray that does
// not leave through the volume keeps its direction. The result has no unit length.
float3 pbr_parallax_box(float3 position, float3 ray, float3 probe_position, PbrBox box) {
  float3 from = pbr_in_box(box, position - box.centre);
  float3 along = pbr_in_box(box, ray);
  float3 side = 2.0 * step(0.0, along) - 1.0;
  float3 speed = max(abs(along), 1e-12);
  float3 leaves = (box.half_size - side * from) / speed;
  float3 enters = (-box.half_size - side * from) / speed;
  float away = min(leaves.x, min(leaves.y, leaves.z));
  if (away <= max(max(enters.x, enters.y), max(enters.z, 0.0))) return ray;
  return position + ray * away - probe_position;
}

float3 pbr_parallax_sphere(float3 position, float3 ray, float3 probe_position, float3 centre,
                           float radius) {
  float nearest = dot(centre - position, ray);
  float3 miss = position + ray * nearest - centre;
  float squared = radius * radius - dot(miss, miss);
  float away = nearest + sqrt(max(squared, 0.0));
  if (squared <= 0.0 || away <= 0.0) return ray;
  return position + ray * away - probe_position;
}

// From the texture of `pbrbake probe planar`, sampled with clamping. `screen` is the pixel's place
// from 0 to 1, with y down. `bump` is the normal's lean on the screen, times a strength such as 0.05.
float3 pbr_planar_reflection(PbrTexture2D reflection, float levels, float2 screen, float2 bump,
                             float smoothness) {
  return PBR_SAMPLE(reflection, screen + bump, (levels - 1.0) * (1.0 - smoothness)).rgb;
}

#endif
