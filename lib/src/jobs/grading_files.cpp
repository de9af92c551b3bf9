#include <cfloat>

#include "codec/packed_texels.h"
#include "core/report.h"
#include "core/text.h"
#include "core/vector.h"
#include "effects/grading.h"
#include "io/container.h"
#include "io/formats/cube_lut.h"
#include "io/output_names.h"
#include "io/stage.h"

namespace pbrbake {
namespace {

namespace fs = std::filesystem;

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
      image.width() == lut_side && image.height() == most_grading_layers * lut_side * lut_side;
  if (!slices && (image.width() != lut_side * lut_side || image.height() % lut_side != 0)) {
    fail(Fault::unsuitable_input,
         "{} is {}x{}, but a grading strip is 256x16.\n`grade` with <neutral> writes "
         "one to start from.",
         file, image.width(), image.height());
  }
  int count = slices ? most_grading_layers : image.height() / lut_side;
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

}  // namespace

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
  if (packing_of(*storing.encoding.format).codec->has_blocks()) {
    fail(Fault::unsuitable_input,
         "block compression would ruin a grading table.\nUse rgba8 or rgba16f.");
  }

  Texture texture{.usage = Usage::data};
  Image& image =
      slices ? texture.levels.emplace_back(lut_side, most_grading_layers * lut_side * lut_side)
             : texture.levels.emplace_back(lut_side * lut_side, most_grading_layers * lut_side);
  const bool whole = storing.encoding.format == TexelFormat::rgba32f;
  const float most = storing.encoding.format == TexelFormat::rgba8 ? 1 : FLT_MAX;
  float clipped = 0;
  for (int row = 0; row < most_grading_layers * lut_side; ++row) {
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

}  // namespace pbrbake
