#include "pbrbake/grading.h"

#include <cfloat>

#include "codec/packed_texels.h"
#include "core/colour.h"
#include "core/parallel.h"
#include "core/report.h"
#include "core/text.h"
#include "core/vector.h"
#include "io/container.h"
#include "io/formats/cube_lut.h"
#include "io/output_names.h"
#include "io/stage.h"
#include "project/plane.h"
#include "shading/box.h"

namespace pbrbake {
namespace {

namespace fs = std::filesystem;

constexpr int lut_side = 16;
constexpr int max_layers = 4;
/// Clipping an entry by less than half a code of eight bits does not show.
constexpr float grading_slack = 0.5F / 255;

/// The smallest that holds the entries, as far as the container allows.
TexelFormat format_for_grading(const Container& container, const GradingVolume& volume, bool clip) {
  const TexelFormat usual = container.is(".exr") ? TexelFormat::rgba16f : TexelFormat::rgba8;
  if (clip || !container.holds(TexelFormat::rgba32f)) return usual;
  bool above = false;
  for (const Image& layer : volume.layers) {
    const auto [least, most] = std::ranges::minmax(layer.values());
    if (least < -grading_slack) return TexelFormat::rgba32f;
    above |= most > 1 + grading_slack;
  }
  return above ? TexelFormat::rgba16f : usual;
}

/// `entry(red, green, blue)` takes indices from 0 to 15.
template <typename Entry>
Image strip_of(Entry entry) {
  Image strip(lut_side * lut_side, lut_side);
  for (int green = 0; green < lut_side; ++green) {
    for (int x = 0; x < lut_side * lut_side; ++x)
      store3(entry(x % lut_side, green, x / lut_side), strip.texel(x, green));
  }
  return strip;
}

void add_layers(const Input& input, GradingVolume& volume, const Context& context) {
  const fs::path& file = input.name();
  if (input.texture() == nullptr && is_cube_lut(file, context)) {
    reading_file(file, [&] {
      const CubeLut table(read_text(file, context));
      volume.layers.push_back(strip_of([&](int red, int green, int blue) {
        return to_float4(to_vec3(table({red / 15.0, green / 15.0, blue / 15.0})));
      }));
    });
    return;
  }
  const LoadedTexture loaded = load_texture({input},
                                            {.layout = Layout::flat,
                                             .transfer = Transfer::linear,
                                             .whole_stack = input.texture() != nullptr},
                                            context);
  const Image& image = loaded.texture.levels.front();
  const bool slices =
      image.width() == lut_side && image.height() == max_layers * lut_side * lut_side;
  if (!slices && (image.width() != lut_side * lut_side || image.height() % lut_side != 0)) {
    fail(Fault::unsuitable_input,
         "{} is {}x{}, but a grading strip is 256x16.\n`pbrbake grade --neutral -o FILE` writes "
         "one to start from.",
         file, image.width(), image.height());
  }
  int count = slices ? max_layers : image.height() / lut_side;
  if (loaded.grading) {
    count = std::min(count, static_cast<int>(loaded.grading->ends.size()) + 1);
    volume.depths = *loaded.grading;
  }
  for (int layer = 0; layer < count; ++layer) {
    volume.layers.push_back(strip_of([&](int red, int green, int blue) {
      return slices ? load_rgba(image, red, (layer * lut_side + blue) * lut_side + green)
                    : load_rgba(image, blue * lut_side + red, layer * lut_side + green);
    }));
  }
}

/// Checks a volume, and fills in the transition.
GradingDepths depths_of(const GradingVolume& volume) {
  const std::size_t count = volume.layers.size();
  if (count < 1 || count > max_layers)
    fail(Fault::unsuitable_input, "a grading volume holds 1 to {} tables, not {}", max_layers,
         count);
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

Image neutral_strip() {
  return strip_of([](int red, int green, int blue) {
    return __builtin_convertvector(Int4{red, green, blue, 0}, Float4) / (lut_side - 1);
  });
}

GradingVolume load_grading(const Inputs& files, const GradingDepths& depths,
                           const Context& context) {
  GradingVolume volume;
  for (const Input& file : files) add_layers(file, volume, context);
  if (!depths.ends.empty() || files.size() > 1) volume.depths = depths;
  if (depths.transition != 0) volume.depths.transition = depths.transition;
  volume.depths = depths_of(volume);
  return volume;
}

Saved save(const fs::path& file, const GradingVolume& volume, const SaveOptions& options,
           const Context& context) {
  const GradingDepths depths = depths_of(volume);
  require_extension(file, {".dds", ".ktx2", ".png", ".tga", ".exr"});
  const bool slices = container_of(file).holds_cubes();
  SaveOptions storing = options;
  if (!options.encoding.format)
    storing.encoding.format = format_for_grading(container_of(file), volume, options.encoding.clip);
  if (packing_of(*storing.encoding.format).codec->has_blocks())
    fail(Fault::unsuitable_input,
         "block compression would ruin a grading table.\nUse rgba8 or rgba16f.");

  Texture texture{.usage = Usage::data};
  Image& image = slices ? texture.levels.emplace_back(lut_side, max_layers * lut_side * lut_side)
                        : texture.levels.emplace_back(lut_side * lut_side, max_layers * lut_side);
  const bool whole = storing.encoding.format == TexelFormat::rgba32f;
  const float most = storing.encoding.format == TexelFormat::rgba8 ? 1 : FLT_MAX;
  float clipped = 0;
  for (int row = 0; row < max_layers * lut_side; ++row) {
    const Image& layer =
        volume.layers[std::min<std::size_t>(row / lut_side, volume.layers.size() - 1)];
    for (int x = 0; x < lut_side * lut_side; ++x) {
      const Float4 colour = load_rgba(layer, x, row % lut_side);
      const Float4 kept = whole ? colour : min4(max4(colour, Float4{}), splat(most));
      clipped = std::max(clipped, max3(abs4(kept - colour)));
      store3(kept, slices ? image.texel(x % lut_side,
                                        (row / lut_side * lut_side + x / lut_side) * lut_side +
                                            row % lut_side)
                          : image.texel(x, row));
    }
  }
  if (clipped > grading_slack && !options.encoding.clip) {
    fail(Fault::does_not_fit,
         "cannot write {}: entries would be clipped, by up to {:.2g}.\nrgba16f keeps those above "
         "1, and rgba32f all, in .exr, .dds or .ktx2. <clip> cuts them off.",
         file, clipped);
  }
  return save_view(file, TextureView(texture), storing, context, {.grading = depths});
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
