// Reflections of textured quads on any surface, as in Epic's Samaritan demo:
//
//   PbrNearest nearest = pbr_no_quads();
//   for each quad i:  nearest = pbr_keep_nearest(nearest, pbr_quad_distance(quads[i], ray), i);
//   for z, y and x of nearest.index, unless negative:
//     light = pbr_blend_quad(light, pbr_quad_colour(quads[index], its_picture, its_width, ray));

#ifndef PBR_BILLBOARDS_GLSL
#define PBR_BILLBOARDS_GLSL

// It is seen from the side that box.z points away from. Its picture's top is towards box.y.
struct PbrQuad {
  PbrBox box;
  bool two_sided;
};

struct PbrGlossyRay {
  float3 position;
  float3 direction;
  // The tangent of the lobe's half width. GGX's alpha will do.
  float spread;
  // The surface's normal. With `stretch` at 1, the blur is as narrow across the plane of incidence
  // as that of a real surface, which draws lights out into streaks. At 0 it is round.
  float3 normal;
  float stretch;
};

// The three nearest quads, from x to z.
struct PbrNearest {
  float3 away;
  float3 index;
};

#define PBR_NO_HIT 1e30

// Along the ray to the quad, which is widened by the blur; or PBR_NO_HIT.
float pbr_quad_distance(PbrQuad quad, PbrGlossyRay ray) {
  float3 from = pbr_in_box(quad.box, ray.position - quad.box.centre);
  float3 along = pbr_in_box(quad.box, ray.direction);
  if (from.z * along.z >= 0.0 || (along.z < 0.0 && !quad.two_sided)) return PBR_NO_HIT;
  float away = -from.z / along.z;
  float2 outside = abs(from.xy + along.xy * away) - quad.box.half_size.xy;
  return max(outside.x, outside.y) < 2.0 * ray.spread * away ? away : PBR_NO_HIT;
}

PbrNearest pbr_no_quads() {
  PbrNearest none;
  none.away = pbr_grey(PBR_NO_HIT);
  none.index = pbr_grey(-1.0);
  return none;
}

PbrNearest pbr_keep_nearest(PbrNearest kept, float away, float index) {
  PbrNearest next = kept;
  if (away < kept.away.x) {
    next.away = float3(away, kept.away.xy);
    next.index = float3(index, kept.index.xy);
  } else if (away < kept.away.y) {
    next.away.yz = float2(away, kept.away.y);
    next.index.yz = float2(index, kept.index.y);
  } else if (away < kept.away.z) {
    next.away.z = away;
    next.index.z = index;
  }
  return next;
}

// For a quad that is hit. The picture has mips, is `width` texels wide, is sampled with clamping, and
// has its colour multiplied by its alpha. So has the result.
float4 pbr_quad_colour(PbrQuad quad, PbrTexture2D picture, float width, PbrGlossyRay ray) {
  float3 from = pbr_in_box(quad.box, ray.position - quad.box.centre);
  float3 along = pbr_in_box(quad.box, ray.direction);
  float away = -from.z / along.z;
  float2 half_size = quad.box.half_size.xy;
  float cosine = dot(ray.normal, ray.direction);
  // Five taps of the narrow blur, spaced along the plane of incidence, make up the wide one.
  float wide = ray.spread * away;
  float narrow = max(wide * PBR_LERP(1.0, max(cosine, 0.2), ray.stretch), 1e-5 * half_size.x);
  float2 lean = pbr_in_box(quad.box, ray.normal - ray.direction * cosine).xy;
  float2 pace = lean / max(length(lean), 1e-4) * (0.5 * max(wide - narrow, 0.0));
  float lod = log2(max(narrow * width / half_size.x, 1.0));
  float4 sum = float4(0.0, 0.0, 0.0, 0.0);
  for (int tap = -2; tap <= 2; ++tap) {
    float2 at = from.xy + along.xy * away + pace * float(tap);
    float2 cover = (min(at + narrow, half_size) - max(at - narrow, -half_size)) / (2.0 * narrow);
    if (narrow < 1e-3 * half_size.x) cover = step(abs(at), half_size);
    cover = PBR_SATURATE(cover);
    sum += PBR_SAMPLE(picture, 0.5 + float2(0.5, -0.5) * at / half_size, lod) * (cover.x * cover.y);
  }
  return sum / 5.0;
}

float3 pbr_blend_quad(float3 behind, float4 quad_colour) {
  return behind * (1.0 - quad_colour.a) + quad_colour.rgb;
}

#endif
