#include <algorithm>

#include "codec/hdr_in_bytes.h"
#include "codec/losses.h"
#include "core/alpha.h"
#include "core/colour.h"
#include "core/option_ranges.h"
#include "io/depth.h"
#include "io/formats/formats.h"
#include "io/output_names.h"
#include "io/own_files.h"
#include "io/packed_size.h"
#include "io/stage.h"
#include "sphere/cube.h"
#include "sphere/harmonic_basis.h"
#include "sphere/layer_lights.h"
#include "sphere/layout.h"
#include "sphere/octahedron.h"
#include "sphere/stack.h"

namespace pbrbake {
namespace {

namespace fs = std::filesystem;

/// Throws Error with the cause alone.
void check_shape(const TextureView& texture, std::optional<Layout> layout,
                 const Container& container) {
  const Shape shape = texture.shape;
  const Layout own = shape == Shape::flat ? Layout::flat : Layout::panorama;
  const bool laid_out = shape == Shape::flat && layout && is_recorded(*layout);
  if (layout == Layout::grid_3x2 && !laid_out && container.holds_cubes())
    fail(Fault::unsuitable_input, "this container holds a cube as such, and needs no layout '3x2'");
  if (layout && !laid_out && (shape == Shape::cube ? *layout == Layout::flat : *layout != own)) {
    fail(Fault::unsuitable_input, "a {} texture cannot have the layout '{}'", name_of(shape),
         name_of(*layout));
  }
  if (layout == Layout::octahedral && texture.width() != texture.height()) {
    fail(Fault::unsuitable_input, "it is {}x{}, but an octahedral map is square", texture.width(),
         texture.height());
  }
  if (texture.recipe) check_edges(layout, texture.recipe->edge);
  if (!container.holds_cubes()) return;
  const Extent extent = texture.extent();
  for (int level = 0; level < extent.levels; ++level) {
    const Image& image = *texture.levels[level];
    if (level >= extent.full_levels() || image.width() != level_size(extent.width, level) ||
        image.height() != level_size(extent.height, level) * extent.pictures(level)) {
      fail(Fault::unsuitable_input, "level {} is not half the size of the one before", level);
    }
  }
}

void check_lights(std::span<const DirectionalLight> lights) {
  check_range("the number of lights", static_cast<double>(most_in_one_layer(lights)), light_counts);
  for (const DirectionalLight& light : lights) {
    if (!is_sound(light)) {
      fail(Fault::unsuitable_input,
           "a light needs a direction of unit length, and an irradiance that is finite and not "
           "negative");
    }
  }
}

/// Adds to what a texture says of itself.
FileRecord completed_record(FileRecord record, const Storage& storage, const SaveOptions& options,
                            const Annotations& notes) {
  record.range_scale = storage.range_scale;
  record.transfer = transfer_of(storage.format);
  record.grading = notes.grading;
  record.grid = notes.grid;
  record.lights = options.lights;
  record.model_axes = options.model_axes;
  record.traced = notes.traced;
  if (options.layout && is_recorded(*options.layout)) record.layout = options.layout;
  return record;
}

/// The last levels of an earlier, longer chain would pass for part of a new one. Returns whether
/// there are any from `first` on.
bool remove_old_levels(OutputFiles& files, const fs::path& file, int first,
                       std::optional<Layout> layout, const Context& context) {
  for (int level = first;; ++level) {
    const std::vector<fs::path> names = files_of_levels(file, level + 2, layout);
    const std::size_t each = names.size() / (level + 2);
    bool found = false;
    for (const fs::path& name : std::span(names).subspan(level * each, each))
      found |= remove_leftover(files, name, context);
    if (!found) return level > first;
  }
}

/// The same for the layers of an earlier, larger array.
void remove_old_layers(OutputFiles& files, const fs::path& file, int first, int levels,
                       std::optional<Layout> layout, const Context& context) {
  for (bool found = true; found; ++first) {
    const fs::path layer = file_of_layer(file, first);
    const bool chain = levels > 1 && !container_of(file).holds_cubes();
    found = chain && remove_old_levels(files, layer, 0, layout, context);
    for (const fs::path& name : chain ? std::vector<fs::path>() : files_of_levels(layer, 1, layout))
      found |= remove_leftover(files, name, context);
  }
}

/// Returns its `packed_size`.
std::size_t add_texture(OutputFiles& files, const TextureOutput& output, std::string_view format) {
  const Container& container = container_of(output.file);
  const Encoded content =
      writing_file(output.file, [&] { return container.write_texture(output); });
  files.add(output.file, content.parts(), format);
  return packed_size(content, container, output.options, output.context);
}

/// Adds a file for each level, or for each face of each level.
void add_pictures(OutputFiles& files, const Container& container, const TextureOutput& output,
                  std::string_view format, const PictureTags& tags) {
  const std::optional<Layout> layout = output.options.layout;
  const int count = output.view().count();
  const std::vector<fs::path> names = files_of_levels(output.file, count, layout);
  FileRecord record = output.record;
  const TextureView& texture = output.view();
  const bool translucent = std::ranges::any_of(texture.levels, [](const Image* level) {
    return has_alpha(level->channels()) && channel_use(*level).alpha;
  });
  record.premultiplied = translucent && container.multiplies && texture.usage == Usage::colour &&
                         !output.options.separate_alpha;
  if (record.premultiplied && !texture.glows &&
      alpha_use(*texture.levels.front(), output.context).hidden_colour) {
    warn(output.context, "hidden-colour-lost",
         "OpenEXR stores colour multiplied by alpha, so the colour under an alpha of 0 is "
         "lost.\nIf alpha is not opacity, pass <separate-alpha>.");
  }
  // Without a record, an environment with transparency would be read as a plain picture.
  const bool ordinary = !record.bake && record.usage == Usage::colour && record.range_scale == 1 &&
                        !record.transfer && !record.premultiplied && !record.layout &&
                        record.lights.empty() && !record.model_axes &&
                        (record.flat || !translucent || container.drops_alpha);
  // A PNG's colour is sRGB at any depth, which no GPU's is.
  Storage storage = output.storage;
  storage.srgb |= texture.usage == Usage::colour &&
                  (storage.format == TexelFormat::rgba16 || storage.format == TexelFormat::r16);
  auto name = names.begin();
  const auto add = [&](const Image& image) {
    const Image product =
        record.premultiplied ? multiplied_by_alpha(image, texture.glows) : Image();
    const Encoded content = container.write_picture(
        {record.premultiplied ? product : image, storage, ordinary ? Record() : record, tags});
    files.add(*name++, content.parts(), format);
  };
  for (int level = 0; level < count; ++level) {
    if (record.bake) record.bake->first_level = level;
    const Image& image = *output.view().levels[level];
    if (output.view().shape != Shape::cube) {
      add(image);
    } else if (layout != Layout::faces) {
      add(layout_from_faces(image, layout.value_or(Layout::hcross), output.context));
    } else {
      for (int face = 0; face < face_count; ++face) add(face_of(image, face));
    }
  }
}

}  // namespace

Saved stage(OutputFiles& files, const fs::path& file, const TextureView& texture,
            const SaveOptions& options, const Context& context, const Annotations& notes) {
  const Container& container = container_of(file);
  check_output(file, options);
  check_lights(options.lights);
  if (options.layout == Layout::octahedral && texture.shape != Shape::flat) {
    return stage(files, file, TextureView(as_octahedral(texture, context)), options, context);
  }
  writing_file(file, [&] { check_shape(texture, options.layout, container); });
  if (options.harmonics) check_harmonics(*options.harmonics);

  const Context named = naming(file, context);
  const std::optional<Container::OwnFormat>& own = container.own_format;
  EncodeOptions encoding = options.encoding;
  const bool holds_floats = container.holds(TexelFormat::rgba32f);
  if (!holds_floats) encoding.format = encoding.format.value_or(container.usual_format());
  TextureView judged = texture;
  judged.octahedral = options.layout == Layout::octahedral;
  Storage storage = choose_storage(judged, encoding, named);

  const std::string_view format = own ? own->name : name_of(storage.format);
  const std::string_view floats = holds_floats ? "" : "in .exr, .dds or .ktx2";
  const FittedTexture fitted = writing_file(file, [&] {
    if (!own) return fit_to(storage, judged, encoding.clip, floats, named);
    FittedTexture under = fit_under(judged, splat(own->ceiling), encoding.clip, named);
    report_fit(under, {own->ceiling, format, floats}, encoding.clip, named);
    return under;
  });
  const FileRecord record = completed_record(record_of(texture), storage, options, notes);
  const TextureOutput output{file,    &fitted.view,       storage, record,
                             options, notes.for_filament, named};
  std::size_t packed = 0;
  if (container.holds_cubes()) {
    packed = add_texture(files, output, format);
  } else {
    add_pictures(files, container, output, format, notes.tags);
    // A file that is only named like a level follows no others.
    const bool chain = texture.count() > 1;
    if (std::error_code ignored;
        chain ? exists(files_of_levels(file, texture.count(), options.layout).back(), ignored)
              : texture.recipe.has_value())
      remove_old_levels(files, file, chain ? texture.count() : 0, options.layout, context);
  }

  const Image& base = *texture.levels.front();
  if (container.drops_alpha && has_alpha(base.channels()) && channel_use(base).alpha) {
    warn(named, "alpha-dropped",
         "this container drops the alpha channel.\nWrite .png, .exr or .dds to keep it.");
  }
  if (!own) report_losses(texture, storage, named);
  return {.format = std::string(format),
          .range_scale = storage.range_scale,
          .light_lost = fitted.light_lost,
          .lights = options.lights,
          .light_moved = fitted.light_moved,
          .packed_bytes = packed};
}

std::size_t stage(OutputFiles& files, const fs::path& file, const PackedLevels& levels,
                  const Storage& storage, const FileRecord& own, const SaveOptions& options,
                  const Context& context) {
  check_output(file, options);
  check_lights(options.lights);
  const FileRecord record = completed_record(own, storage, options, {});
  return add_texture(files, {file, &levels, storage, record, options, false, context},
                     name_of(storage.format));
}

Saved save_view(const fs::path& file, const TextureView& texture, const SaveOptions& options,
                const Context& context, const Annotations& notes) {
  OutputFiles files(options.inputs, context);
  Saved saved = stage(files, file, texture, options, context, notes);
  stage_lights(files, options);
  saved.files = files.commit();
  return saved;
}

void stage(OutputFiles& files, const fs::path& file, const Harmonics& harmonics,
           std::span<const DirectionalLight> lights) {
  check_harmonics(harmonics);
  check_lights(lights);
  files.add(file, write_harmonics(harmonics, lights).parts());
}

Texture as_octahedral(const TextureView& texture, const Context& context) {
  if (texture.layers > 0)
    fail(Fault::unsuitable_input, "an array cannot have the layout 'octahedral'.\nAdd <split>.");
  Texture maps{.usage = texture.usage, .glows = texture.glows};
  const int size = texture.height() * (texture.shape == Shape::cube ? 2 : 1);
  for (int level = 0; level < std::min(texture.count(), full_level_count(size)); ++level) {
    maps.levels.push_back(
        to_octahedral(texture.shape, *texture.levels[level], {level_size(size, level)}, context));
  }
  return maps;
}

void stage_lights(OutputFiles& files, const SaveOptions& options, const Mat3& gltf_from_cube) {
  if (!options.lights_file) return;
  require_extension(*options.lights_file, {".gltf"});
  files.add(*options.lights_file, write_lights_gltf(options.lights, gltf_from_cube).parts());
}

Saved save(const fs::path& file, const Texture& texture, const SaveOptions& options,
           const Context& context) {
  if (options.encoding.keep_depth && !options.encoding.format) {
    check_stack(texture);
    SaveOptions deep = options;
    deep.encoding.keep_depth = false;
    deep.encoding.format =
        format_as_deep_as(stored_in_memory(texture), texture, container_of(file), context);
    return save(file, texture, deep, context);
  }
  if (!is_stack(texture) || (container_of(file).holds_stacks() && !options.split))
    return save_view(file, TextureView(texture), options, context);
  check_stack(texture);
  OutputFiles files(options.inputs, context);
  const int count = std::max(texture.layers, texture.depth);
  // All files get the format and the range scale of the whole, as there is one result to report.
  SaveOptions alike = options;
  if (options.encoding.format ? packing_of(*options.encoding.format).codec->has_blocks()
                              : container_of(file).holds(TexelFormat::rgba32f)) {
    Storage storage = choose_storage(TextureView(texture), options.encoding, context);
    alike.encoding.format = storage.format;
    if (storage.scale_may_grow) {
      writing_file(file, [&] {
        return fit_to(storage, TextureView(texture), options.encoding.clip, "", {context.threads});
      });
    }
    if (storage.codec().ends_at_one()) alike.encoding.range_scale = storage.range_scale;
  }
  Saved saved;
  for (int i = 0; i < count; ++i) {
    alike.lights = lights_of_layer(options.lights, i);
    const Saved one =
        stage(files, file_of_layer(file, i), TextureView(layer_of(texture, i)), alike, context);
    saved.packed_bytes += one.packed_bytes;
    if (i == 0) saved = one;
    for (std::size_t level = 0; level < one.light_lost.size(); ++level) {
      saved.light_lost[level] = std::max(saved.light_lost[level], one.light_lost[level]);
      saved.light_moved[level] = std::max(saved.light_moved[level], one.light_moved[level]);
    }
  }
  saved.lights = options.lights;
  remove_old_layers(files, file, count, static_cast<int>(saved.light_lost.size()), options.layout,
                    context);
  stage_lights(files, options);
  saved.files = files.commit();
  return saved;
}

Saved save(const fs::path& file, const MipChain& chain, const SaveOptions& options,
           const Context& context) {
  return save_view(file, TextureView(chain), options, context);
}

void save(const fs::path& file, const Harmonics& harmonics, const SaveOptions& options,
          const Context& context) {
  OutputFiles files(options.inputs, context);
  stage(files, file, harmonics, options.lights);
  stage_lights(files, options);
  files.commit();
}

}  // namespace pbrbake
