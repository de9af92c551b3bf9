#include "io/deliver.h"

#include "core/report.h"
#include "io/formats/gpu_texture.h"
#include "io/linear.h"
#include "io/output_names.h"
#include "sphere/layout.h"

namespace pbrbake {
namespace {

void lay_out(Texture& texture, Layout layout, const Context& context) {
  const Layout own = texture.shape == Shape::flat ? Layout::flat : Layout::panorama;
  if (texture.shape == Shape::flat       ? layout == own || is_recorded(layout)
      : texture.shape == Shape::panorama ? layout == own
                                         : layout == Layout::faces)
    return;
  if (texture.layers > 0 || texture.shape == Shape::flat || layout == Layout::flat) {
    fail(Fault::unsuitable_input, "a {} texture cannot have the layout '{}'",
         texture.layers > 0 ? "layered" : name_of(texture.shape), name_of(layout));
  }
  if (layout == Layout::octahedral) {
    texture = as_octahedral(TextureView(texture), context);
    return;
  }
  if (texture.shape == Shape::panorama) texture = convert(texture, {.shape = Shape::cube}, context);
  for (Image& level : texture.levels) level = layout_from_faces(level, layout, context);
  texture.shape = layout == Layout::panorama ? Shape::panorama : Shape::flat;
  if (texture.shape == Shape::flat) texture.recipe.reset();
}

/// The levels that a reader would get from these texels.
std::vector<Image> decoded_levels(const EncodedTexture& texels, const TextureView& view,
                                  bool cuts_out, const Context& context) {
  const Packing& packing = find_gpu_format(texels.format, texels.srgb, cuts_out)->packing;
  const Extent extent = view.extent();
  Decoded decoded = start_decoding("", packing, extent);
  decoded.tags.colour.curve = texels.srgb ? srgb_curve : linear_curve;
  decoded.tags.record = FileRecord{.usage = view.usage, .range_scale = texels.range_scale};
  for (int level = 0; level < extent.levels; ++level) {
    decoded.levels.push_back(
        unpack_level(packing, extent, level,
                     {texels.levels[level], face_bytes(extent, packing, level)}, context));
  }
  make_linear(decoded, {.usage = view.usage, .encoding = hdr_in_bytes(transfer_of(texels.format))},
              {{.as_stored = true}}, context);
  const bool opaque = view.shape != Shape::flat && !has_alpha(view.levels.front()->channels());
  for (Image& level : decoded.levels) {
    if (opaque || (view.shape != Shape::flat && level.channels() < 3)) level = map_texels<3>(level);
  }
  return std::move(decoded.levels);
}

}  // namespace

Saved keep_in_memory(Texture& texture, const SaveOptions& options, const Context& context,
                     const std::vector<TexelSpace>& tiles) {
  if (options.layout) lay_out(texture, *options.layout, context);
  const std::vector<double> none(texture.levels.size());
  Saved saved{.format = std::string(name_of(TexelFormat::rgba32f)),
              .light_lost = none,
              .lights = options.lights,
              .light_moved = none};
  if (const EncodeOptions& encoding = options.encoding; encoding.format) {
    TextureView view(texture);
    view.octahedral = options.layout == Layout::octahedral;
    view.atlas_tiles = tiles;
    const EncodedTexture& texels = saved.encoded.emplace(encode(view, encoding, context));
    saved.format = name_of(texels.format);
    saved.range_scale = texels.range_scale;
    saved.light_lost = texels.light_lost;
    saved.light_moved = texels.light_moved;
    const bool cuts_out =
        texels.format == TexelFormat::bc1 && (encoding.alpha_cutoff || encoding.keep_coverage);
    texture.levels = decoded_levels(texels, view, cuts_out, context);
  }
  OutputFiles files(options.inputs, context);
  stage_lights(files, options);
  saved.files = files.commit();
  return saved;
}

Baked<Texture> deliver(const std::filesystem::path& file, Texture texture,
                       const SaveOptions& options, const Context& context,
                       const Annotations& notes) {
  const TexelFormat format = options.encoding.format.value_or(TexelFormat::rgba16f);
  // Only a Volume is written with one channel of floats.
  if (notes.grid && texture.levels.front().channels() == 1 &&
      (extension_of(file) == ".dds" || extension_of(file) == ".ktx2") &&
      (format == TexelFormat::rgba16f || format == TexelFormat::rgba32f)) {
    const auto precision =
        format == TexelFormat::rgba32f ? VolumePrecision::full : VolumePrecision::automatic;
    Saved saved =
        save(file, Volume{texture.levels.front(), *notes.grid}, precision, options, context);
    saved.light_lost = saved.light_moved = {0};
    return {saved, std::move(texture)};
  }
  Saved saved = file.empty() ? keep_in_memory(texture, options, context)
                : is_stack(texture)
                    ? save(file, texture, options, context)
                    : save_view(file, TextureView(texture), options, context, notes);
  return {std::move(saved), std::move(texture)};
}

Baked<Volume> deliver(const std::filesystem::path& file, Volume volume, VolumePrecision precision,
                      const SaveOptions& options, const Context& context) {
  Saved saved = file.empty() ? Saved{.format = std::string(name_of(TexelFormat::rgba32f))}
                             : save(file, volume, precision, options, context);
  return {std::move(saved), std::move(volume)};
}

}  // namespace pbrbake
