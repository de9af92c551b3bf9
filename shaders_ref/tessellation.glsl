// Curved PN triangles (Vlachos and others, 2001) with displacement. Two triangles meet without a crack
// if they have the same positions and normals at both ends of their edge, and the same height along
// it. Declare the output position `precise`, or fused multiply-adds can leave pinholes.
// GLSL ES 3.00 and GLSL 3.30 compile these functions, but have no tessellation stages.

#ifndef PBR_TESSELLATION_GLSL
#define PBR_TESSELLATION_GLSL

struct PbrCorner {
  float3 position;
  // Of unit length.
  float3 normal;
};

// For the control or hull shader: the pieces that an edge is cut into, from 1 to 64. Each is about
// 1 / pieces_per_radian wide as seen from the eye. The two ends may come in either order.
float pbr_edge_factor(float3 a, float3 b, float3 eye, float pieces_per_radian) {
  return clamp(pieces_per_radian * length(a - b) / length(0.5 * (a + b) - eye), 1.0, 64.0);
}

// What the edge from a to b adds to the flat triangle. The weights are those of a, b and the third
// corner. It is the same from either end, and 0 on the other two edges.
PbrCorner pbr_pn_edge(PbrCorner a, PbrCorner b, float3 weights) {
  float3 edge = b.position - a.position;
  float3 lift_a = a.normal * -dot(edge, a.normal);
  float3 lift_b = b.normal * dot(edge, b.normal);
  float3 both = a.normal + b.normal;
  float3 middle = both - edge * (2.0 * dot(edge, both) / max(dot(edge, edge), 1e-20));
  PbrCorner added;
  added.position = weights.x * weights.y *
                   (weights.x * lift_a + weights.y * lift_b + 0.5 * weights.z * (lift_a + lift_b));
  added.normal = weights.x * weights.y * (middle / max(length(middle), 1e-6));
  return added;
}

// For the evaluation or domain shader: the curved triangle at barycentric `weights`.
PbrCorner pbr_pn_triangle(PbrCorner a, PbrCorner b, PbrCorner c, float3 weights) {
  PbrCorner ab = pbr_pn_edge(a, b, weights.xyz);
  PbrCorner bc = pbr_pn_edge(b, c, weights.yzx);
  PbrCorner ca = pbr_pn_edge(c, a, weights.zxy);
  float3 squares = weights * weights;
  PbrCorner curved;
  curved.position = (weights.x * a.position + weights.y * b.position + weights.z * c.position) +
                    (ab.position + bc.position + ca.position);
  curved.normal = normalize((squares.x * a.normal + squares.y * b.normal + squares.z * c.normal) +
                            (ab.normal + bc.normal + ca.normal));
  return curved;
}

// Moves a point along its normal, by `scale` from black to white. A height of one half moves nothing.
// Choose `lod` by the point alone, and not by its triangle.
float3 pbr_displace(PbrCorner at, PbrTexture2D heights, float2 uv, float lod, float scale) {
  return at.position + at.normal * (scale * (PBR_SAMPLE(heights, uv, lod).r - 0.5));
}

#endif
