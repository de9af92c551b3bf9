#include "effects/grading.h"

#include "codec/packed_texels.h"
#include "core/colour.h"
#include "core/parallel.h"
#include "core/report.h"
#include "project/plane.h"

namespace pbrbake {
namespace {

Float4 look_up(const Image& strip, Float4 colour) {
  const Float4 place = saturate(colour) * (lut_side - 1);
  const Int4 below = __builtin_convertvector(min4(place, splat(lut_side - 2)), Int4);
  const Float4 share = place - __builtin_convertvector(below, Float4);
  Float4 sum{};
  for (int corner = 0; corner < 8; ++corner) {
    const Int4 step = {corner & 1, corner >> 1 & 1, corner >> 2, 0};
    const Float4 weights = step == 1 ? share : 1 - share;
    const Int4 at = below + step;
    sum +=
        load_rgba(strip, at[2] * lut_side + at[0], at[1]) * (weights[0] * weights[1] * weights[2]);
  }
  return sum;
}

}  // namespace

GradingDepths depths_of(const GradingVolume& volume) {
  const std::size_t count = volume.layers.size();
  if (count < 1 || count > most_grading_layers) {
    fail(Fault::unsuitable_input, "a grading volume holds 1 to {} tables, not {}",
         most_grading_layers, count);
  }
  for (const Image& layer : volume.layers) {
    if (layer.width() != lut_side * lut_side || layer.height() != lut_side)
      fail(Fault::unsuitable_input, "a layer of a grading volume must be 256x16");
  }
  GradingDepths depths = volume.depths;
  // The last layer's end changes nothing, but people like to give it.
  if (depths.ends.size() != count && depths.ends.size() + 1 != count) {
    fail(Fault::unsuitable_input,
         "{} tables need {} <depths>, where each gives way to the next, but there are {}", count,
         count - 1, depths.ends.size());
  }
  double shortest = HUGE_VAL;
  for (std::size_t i = 0; i < depths.ends.size(); ++i) {
    const double length = depths.ends[i] - (i == 0 ? 0 : depths.ends[i - 1]);
    if (!(length > 0 && depths.ends[i] < 1e30))
      fail(Fault::bad_option, "<depths> must rise from above 0");
    if (i + 1 < count) shortest = std::min(shortest, length);
  }
  depths.ends.resize(count - 1);
  if (!(depths.transition >= 0 && depths.transition < 1e30))
    fail(Fault::bad_option, "<transition> is {}, but must be above 0", depths.transition);
  if (depths.transition == 0) depths.transition = count == 1 ? 1 : shortest / 4;
  return depths;
}

Image neutral_strip() {
  return strip_of([](int red, int green, int blue) {
    return __builtin_convertvector(Int4{red, green, blue, 0}, Float4) / (lut_side - 1);
  });
}

Image apply_grading(const GradingVolume& volume, const Image& picture, const Image& depth,
                    double depth_scale, const Context& context) {
  const GradingDepths depths = depths_of(volume);
  if (depth.values().empty() || !(depth_scale > 0))
    fail(Fault::unsuitable_input, "grading needs a depth map, and a <depth-scale> above 0");
  Image graded(picture.width(), picture.height(), has_alpha(picture.channels()) ? 4 : 3);
  parallel_texels(context, picture.width(), picture.height(), [&](int x, int y) {
    Float4 shown = load_rgba(picture, x, y);
    for (int c = 0; c < 3; ++c) shown[c] = static_cast<float>(srgb_encode(shown[c]));
    const double away =
        depth_scale * *depth.texel(nearest_index(x, picture.width(), depth.width()),
                                   nearest_index(y, picture.height(), depth.height()));
    Float4 colour = look_up(volume.layers[0], shown);
    for (std::size_t j = 0; j < depths.ends.size(); ++j) {
      const auto fade =
          static_cast<float>(std::min((away - depths.ends[j]) / depths.transition + 1, 1.0));
      if (fade > 0) colour += (look_up(volume.layers[j + 1], shown) - colour) * fade;
    }
    for (int c = 0; c < graded.channels(); ++c) {
      graded.texel(x, y)[c] =
          c < 3 ? static_cast<float>(srgb_decode(saturate(colour)[c])) : shown[3];
    }
  });
  return graded;
}

}  // namespace pbrbake
