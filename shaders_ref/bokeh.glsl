// Depth of field with bokeh, as in Epic's Samaritan demo. For the foreground and for the background:
//
//   1. Draw pbr_bokeh_halve into a picture of half the scene's width and height.
//   2. For each pixel of that, draw one instance of pbr_bokeh_quad. Add its pbr_bokeh_texel into a
//      layer of the same size, which starts at 0. Give it 32-bit floats: halves lose the small weights.
//
// Then pbr_bokeh_resolve gives the picture. The scene's sides are multiples of 4, and places count
// pixels with y down. example/passes/ has the three passes for WebGL 2.

#ifndef PBR_BOKEH_GLSL
#define PBR_BOKEH_GLSL

#define PBR_FOREGROUND -1.0
#define PBR_BACKGROUND 1.0

// Lengths are in the scene's units.
struct PbrLens {
  // The diameter of the opening, which is the focal length over the f-number.
  float aperture;
  float focal_length;
  // The depth that is sharp. It is finite.
  float focus;
  // The picture's height in pixels, over the sensor's height.
  float pixels_per_unit;
  // No circle is wider than so many pixels. It limits the cost.
  float widest;
};

// The diameter of a thin lens's circle of confusion, in pixels. It is negative in front of the focus.
// Depth runs along the camera's axis, and is above 0. It may be infinite.
float pbr_blur_circle(PbrLens lens, float depth) {
  float on_sensor = lens.aperture * lens.focal_length * (1.0 - lens.focus / depth) /
                    (lens.focus - lens.focal_length);
  return clamp(on_sensor * lens.pixels_per_unit, -lens.widest, lens.widest);
}

// 0 where the resolve keeps the sharp scene, and 1 where it keeps none of it. Draw translucent things
// after the resolve, and use this to fade them out or to blend them to a blurry version.
float pbr_blur_amount(PbrLens lens, float depth) {
  return PBR_SATURATE(0.5 * abs(pbr_blur_circle(lens, depth)) - 1.0);
}

// Light that is to be spread over a circle.
struct PbrBlurred {
  // Colour times weight, and weight.
  float4 light;
  // As from pbr_blur_circle, but in the pixels of the half-size picture.
  float circle;
};

// What 2x2 pixels give to a layer. Each has a colour, and its depth in w. `layer` is PBR_FOREGROUND
// or PBR_BACKGROUND.
PbrBlurred pbr_bokeh_halve(PbrLens lens, float4 pixels[4], float layer) {
  PbrBlurred sum;
  sum.light = float4(0.0, 0.0, 0.0, 0.0);
  sum.circle = 0.0;
  float votes = 1e-20;
  for (int i = 0; i < 4; ++i) {
    float circle = layer * pbr_blur_circle(lens, pixels[i].w);
    float amount = pbr_blur_amount(lens, pixels[i].w);
    // A trace of the sharp scene stands in for what a blurred foreground hides.
    float weight = amount * step(0.0, circle) + 1e-3 * (1.0 - amount) * step(0.0, layer);
    // The brightest pixel has the most say in the size.
    float vote = weight * (dot(pixels[i].rgb, pbr_grey(1.0)) + 1e-3);
    sum.light += 0.25 * weight * float4(pixels[i].rgb, 1.0);
    sum.circle += vote * circle;
    votes += vote;
  }
  sum.circle = layer * max(0.5 * sum.circle / votes, 2.0);
  return sum;
}

struct PbrBokehQuad {
  float2 centre;
  // Its weight is 0 if there is nothing to draw.
  PbrBlurred blurred;
};

// The quad of pixel `index` in a 2x2 block of the half-size picture, counted row by row. `middle` is
// where the four pixels meet. If they are alike and well blurred, the first quad stands for all four.
PbrBokehQuad pbr_bokeh_quad(PbrBlurred block[4], float2 middle, int index) {
  float4 light = 0.25 * (block[0].light + block[1].light + block[2].light + block[3].light);
  float circle = 0.25 * (block[0].circle + block[1].circle + block[2].circle + block[3].circle);
  bool alike = abs(circle) >= 4.0;
  for (int i = 0; i < 4; ++i) {
    alike = alike && abs(block[i].circle - circle) <= 0.5 &&
            length(block[i].light - light) <= 0.05 * length(light);
  }
  PbrBokehQuad quad;
  quad.centre = alike ? middle : middle + float2(index % 2, index / 2) - 0.5;
  quad.blurred.light = alike ? light * (index == 0 ? 4.0 : 0.0) : block[index].light;
  quad.blurred.circle = alike ? circle : block[index].circle;
  return quad;
}

// The place of a vertex in the layer. `corner` is -1 or 1 in x and in y.
float2 pbr_bokeh_corner(PbrBokehQuad quad, float2 corner) {
  float reach = quad.blurred.light.a > 0.0 ? 0.5 * abs(quad.blurred.circle) + 0.5 : 0.0;
  return quad.centre + corner * reach;
}

// What a quad adds to the pixel whose centre is at `place`. The aperture is from `pbrbake bokeh`. It is
// `width` texels wide, has all its mips, and is sampled with clamping. As in a camera, the
// foreground's shape is upside down.
float4 pbr_bokeh_texel(PbrBokehQuad quad, PbrTexture2D aperture, float width, float2 place) {
  float size = abs(quad.blurred.circle);
  float2 offset = place - quad.centre;
  float open = PBR_SAMPLE(aperture, 0.5 + offset / quad.blurred.circle, log2(width / size)).r;
  float area = size * size * PBR_SAMPLE(aperture, float2(0.5, 0.5), log2(width)).r;
  return quad.blurred.light * (open * pbr_pixel_cover(offset, float2(size, size)) / area);
}

// `sharp` and `depth` are the scene's pixel. Sample the two layers bilinearly.
float3 pbr_bokeh_resolve(PbrLens lens, float3 sharp, float depth, float4 background,
                         float4 foreground) {
  // Where no background reaches, the foreground stands in for it.
  float4 behind = background + 1e-6 * foreground + 1e-12 * float4(sharp, 1.0);
  float open = 1.0 - PBR_SATURATE(foreground.a);
  float kept = min(1.0 - pbr_blur_amount(lens, depth), open);
  return sharp * kept + behind.rgb * ((open - kept) / behind.a) +
         foreground.rgb / max(foreground.a, 1.0);
}

#endif
