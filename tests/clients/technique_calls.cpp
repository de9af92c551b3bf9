#include "clients/twins.h"

namespace pbrbake::test {

std::vector<std::string> technique_calls() {
  return {
      R"(PbrLens lens; lens.aperture = 0.05; lens.focal_length = 0.05; lens.focus = 2.0;
      lens.pixels_per_unit = 3e4; lens.widest = 60.0;
      float4 pixels[4]; PbrBlurred block[4];
      for (int i = 0; i < 4; ++i) pixels[i] = float4(a + b * (y * float(i)), 0.5 + 5.0 * x);
      for (int j = 0; j < 4; ++j) block[j] = pbr_bokeh_halve(lens, pixels, z < 0.5 ? PBR_FOREGROUND : PBR_BACKGROUND);
      PbrBokehQuad quad = pbr_bokeh_quad(block, c.xy, int(3.9 * w));
      float4 added = pbr_bokeh_texel(quad, table, 16.0, pbr_bokeh_corner(quad, n.xy));
      return pbr_bokeh_resolve(lens, a, 1.0 + y, added, added) +
             float3(pbr_blur_circle(lens, 1.0 + x), pbr_blur_amount(lens, 1.0 + x), pbr_pixel_cover(n.xy, a.xy));)",
      R"(PbrSkin skin; skin.colour = a; skin.radius = 0.1 + x;
      return pbr_scatter_in_skin(skin, table, table, float2(16.0, 16.0), 16.0 * b.xy, 4.0, y);)",
      R"(return pbr_hair_vertex(a, float4(n, x), 5.0 * l) +
             float(pbr_hair_samples(table, 16.0, b.xy, v.xy, v.yz));)",
      R"(PbrGbuffer samples[4];
      for (int i = 0; i < 4; ++i) samples[i] = pbr_pack_gbuffer(s, l, y, c, 1.0 + 0.01 * z * float(i));
      return pbr_is_edge(samples) ? pbr_gbuffer_surface(samples[1]).normal : pbr_unpack_normal(pbr_pack_normal(l));)",
      R"(PbrCorner p; p.position = a; p.normal = n; PbrCorner q; q.position = b; q.normal = v;
      PbrCorner r; r.position = c; r.normal = normalize(n + v);
      float3 weights = (float3(x, y, z) + 0.1) / (x + y + z + 0.3);
      return pbr_displace(pbr_pn_triangle(p, q, r, weights), table, a.xy, 1.0, w) +
             pbr_pn_edge(p, q, weights).position + pbr_edge_factor(a, b, 3.0 * l, 50.0);)",
      R"(float4 ground = float4(0.0, 1.0, 0.0, 0.0);
      float3 beyond = pbr_beyond_ground(a, b + 2.0, ground);
      float2 mask = pbr_shadow_texel(beyond, pbr_shadow_size(beyond, x, y, 20.0), n.xy);
      return pbr_mirrored(a, ground) * pbr_shadow_visibility(mask, z) +
             pbr_upsample(table, table, float2(16.0, 16.0), c.xy, n, 0.1 + w).rgb;)",
      R"(return pbr_wet_highlight(b, 0.001 + x, y, n, v, 2.0 * l) + pbr_bell(n.x, v.x, 0.001 + z, 1.0);)"};
}

}  // namespace pbrbake::test
