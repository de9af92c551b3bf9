// A coarse mesh as PN triangles, with folds pressed into it.
#include "camera.glsl"

#ifdef VERTEX
in vec3 POSITION, NORMAL;
out vec3 vertex_position, vertex_normal;

void main() {
  vertex_position = POSITION;
  vertex_normal = NORMAL;
}
#endif

#ifdef CONTROL
layout(vertices = 3) out;
in vec3 vertex_position[], vertex_normal[];
out vec3 corner_position[], corner_normal[];
uniform float pieces_per_radian;

void main() {
  corner_position[gl_InvocationID] = vertex_position[gl_InvocationID];
  corner_normal[gl_InvocationID] = vertex_normal[gl_InvocationID];
  // Each outer level is that of the edge opposite a corner.
  vec3 factors = vec3(pbr_edge_factor(vertex_position[1], vertex_position[2], eye, pieces_per_radian),
                      pbr_edge_factor(vertex_position[2], vertex_position[0], eye, pieces_per_radian),
                      pbr_edge_factor(vertex_position[0], vertex_position[1], eye, pieces_per_radian));
  gl_TessLevelOuter[0] = factors.x;
  gl_TessLevelOuter[1] = factors.y;
  gl_TessLevelOuter[2] = factors.z;
  gl_TessLevelInner[0] = max(factors.x, max(factors.y, factors.z));
}
#endif

#ifdef EVALUATION
layout(triangles, equal_spacing) in;
in vec3 corner_position[], corner_normal[];
precise out vec3 position;
out vec3 normal;
precise gl_Position;
uniform sampler2D folds;
uniform vec3 axis;
uniform float fold_depth;

// The folds are wrapped round an upright axis, so the mesh needs no UVs and has no seam.
vec3 folded(PbrCorner at) {
  vec3 from = at.position - axis;
  return pbr_displace(at, folds, vec2(atan(from.x, from.z) / 6.2831853, -0.5 * from.y), 0.0, fold_depth);
}

void main() {
  PbrCorner at = pbr_pn_triangle(PbrCorner(corner_position[0], corner_normal[0]),
                                 PbrCorner(corner_position[1], corner_normal[1]),
                                 PbrCorner(corner_position[2], corner_normal[2]), gl_TessCoord);
  position = folded(at);
  vec3 aside = 0.004 * normalize(cross(at.normal, vec3(1e-3, 1, 0)));
  vec3 slope = folded(PbrCorner(at.position + aside, at.normal)) - position;
  normal = normalize(cross(slope, cross(at.normal, aside)));
  gl_Position = project(position);
}
#endif

#ifdef FRAGMENT
#include "store.glsl"
centroid in vec3 position, normal;
uniform vec3 colour;
uniform float smoothness, kind;

void main() {
  // With y down, the outside of a triangle is its back.
  vec3 n = normalize(gl_FrontFacing ? -normal : normal);
  store(position, pbr_metallic_surface(colour, 0.0, smoothness, n), n, int(kind), vec3(0));
}
#endif
