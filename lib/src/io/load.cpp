#include <algorithm>

#include "core/alpha.h"
#include "core/parallel.h"
#include "core/report.h"
#include "core/wording.h"
#include "io/face_names.h"
#include "io/open_environment.h"
#include "io/read.h"
#include "sphere/cube.h"
#include "sphere/layout.h"
#include "sphere/levels.h"
#include "sphere/seams.h"

namespace pbrbake {
namespace {

using Paths = std::vector<std::filesystem::path>;

/// To RGB or RGBA.
void set_channels(Image& image, int channels) {
  if (image.channels() != channels)
    image = channels == 4 ? map_texels<4>(image) : map_texels<3>(image);
}

/// Turns flat levels in this layout into a panorama, or into a cube of stacked faces.
void make_environment(Texture& texture, Layout layout, const LoadOptions& options,
                      const Context& context) {
  texture.shape = layout == Layout::panorama ? Shape::panorama : Shape::cube;
  for (Image& level : texture.levels) {
    if (layout != Layout::panorama && texture.layers == 0)
      level = faces_from_layout(std::move(level), layout, context);
  }
  settle_channels(texture.levels, options, context);
}

/// For a layout that was guessed, where the texels speak against it.
void doubt_layout(const std::string& finding, const LoadOptions& options, const Context& context) {
  if (!options.salvage && !options.as_stored) fail("{}", finding);
  warn(context, "{}", finding);
}

/// `layout` is unset for a file that holds a cube as such, which leaves nothing to guess.
void check_seams(const Image& faces, std::optional<Layout> layout, bool order_guessed,
                 const LoadOptions& options, const Context& context) {
  const std::optional<BrokenSeams> seams = find_broken_seams(faces);
  if (!seams || (seams->cure.empty() && options.layout)) return;
  const bool curable = !seams->cure.empty();
  const std::string finding =
      fmt::format("the faces do not meet at {} of the cube's 12 edges.\n{}", seams->edges,
                  curable ? fmt::format("They would if {}.", seams->cure)
                          : "No other order or flip makes them meet.");
  if (order_guessed && curable) {
    doubt_layout(finding + "\nName them px, nx, py, ny, pz and nz.", options, context);
  } else if (layout && !options.layout && (curable || order_guessed || layout != Layout::faces)) {
    doubt_layout(fmt::format("{}\nIf they are right, pass --layout {}.", finding, name_of(*layout)),
                 options, context);
  } else {
    warn(context, "{}", finding);
  }
}

/// Checks against the texels a cross that was detected by its proportions alone.
Layout checked(Layout layout, const Image& image, const LoadOptions& options,
               const Context& context) {
  if (!unused_cells_are_blank(image, layout)) {
    doubt_layout(
        fmt::format(
            "its proportions make it a cross, but the corners that a cross drops are not blank.\n"
            "Pass --layout {}, --layout panorama or --layout flat to say what it is.",
            name_of(layout)),
        options, context);
    return layout;
  }
  const std::optional<Layout> kind = layout == Layout::vcross ? vertical_cross_kind(image) : layout;
  if (!kind) {
    warn(context,
         "its seams do not show which way up -Z is, so that is taken as turned by 180 degrees.\n"
         "Pass --layout vcross or --layout vcross-upright to say.");
  }
  return kind.value_or(layout);
}

LoadedTexture describe(const Decoded& decoded) {
  const FileRecord record = decoded.record.value_or(FileRecord{});
  return {.texture = {.usage = decoded.usage,
                      .glows = is_multiplied(decoded, decoded.usage),
                      .layers = decoded.layers,
                      .depth = decoded.depth},
          .container = decoded.container,
          .format = decoded.format,
          .record = record.bake,
          .range_scale = decoded.range_scale,
          .harmonics = decoded.harmonics,
          .grading = record.grading,
          .grid = record.grid,
          .lights = record.lights,
          .recorded_layout = record.layout};
}

LoadedTexture load_faces(const Paths& files, LoadOptions options, const Context& context) {
  options.layout = Layout::faces;
  options.whole_stack = false;
  const Paths ordered = order_faces(files, context);
  LoadedTexture result;
  Image faces;
  for (int face = 0; face < face_count; ++face) {
    Decoded decoded = read_linear(ordered[face], options, context);
    Image& image = decoded.levels.front();
    const int size = image.width();
    if (image.height() != size) {
      fail("{} is {}x{}, but a face must be square", ordered[face].generic_string(), size,
           image.height());
    }
    if (face == 0) {
      check_dimensions(size, 1LL * face_count * size, context);
      result = describe(decoded);
      faces = Image(size, face_count * size);
    } else if (size != faces.width()) {
      fail("{} is {} texels wide and {} is {}, but all faces must have one size",
           ordered[face].generic_string(), size, ordered[0].generic_string(), faces.width());
    }
    if (has_alpha(image.channels())) set_channels(faces, 4);
    set_channels(image, faces.channels());
    copy_texels(image, faces, {.to_y = face * size, .width = size, .height = size});
  }
  result.layout = Layout::faces;
  result.texture.shape = Shape::cube;
  result.texture.levels.push_back(std::move(faces));
  settle_channels(result.texture.levels, options, naming(ordered[0], context));
  return result;
}

LoadedTexture load_one(const std::filesystem::path& file, const LoadOptions& options,
                       const Context& context) {
  Decoded decoded = read_linear(file, options, context);
  LoadedTexture result = describe(decoded);
  const Image& base = decoded.levels.front();
  Layout layout = decoded.layout;
  if (decoded.cube && layout != Layout::vstrip) {
    fail("{} holds a cube, so --layout {} does not apply", file.generic_string(), name_of(layout));
  }
  if (!decoded.cube && is_stack(result.texture) && layout != Layout::flat) {
    fail("{} holds an array or a volume, so --layout {} needs a --layer", file.generic_string(),
         name_of(layout));
  }
  if (!options.layout && !decoded.cube)
    layout =
        reading_file(file, [&] { return checked(layout, base, options, naming(file, context)); });
  if (!decoded.cube) result.layout = layout;
  result.texture.levels = std::move(decoded.levels);
  if (layout == Layout::flat) return result;
  std::vector<Image>& levels = result.texture.levels;
  // The mips of a cross or strip run out of whole faces, and so does an octahedral map's last.
  if (layout == Layout::octahedral) {
    if (levels.size() > 1 && levels.back().width() == 1) levels.pop_back();
  } else if (!decoded.cube && layout != Layout::panorama) {
    levels.resize(1);
  }
  reading_file(file,
               [&] { make_environment(result.texture, layout, options, naming(file, context)); });
  return result;
}

}  // namespace

void settle_channels(std::span<Image> levels, const LoadOptions& options, const Context& context) {
  const bool translucent = std::ranges::any_of(
      levels, [&](const Image& level) { return alpha_use(level, context).translucent; });
  if (translucent && !options.keep_alpha) {
    warn(context,
         "its alpha is ignored, since only its light is used. --alpha none says that this is "
         "right.\nIf alpha holds part of the light, as in RGBM or RGBE, --transfer decodes that.");
  }
  const int channels =
      options.keep_alpha &&
              (translucent || (options.as_stored && has_alpha(levels.front().channels())))
          ? 4
          : 3;
  for (Image& level : levels) set_channels(level, channels);
}

LoadedTexture load_texture(const Paths& files, const LoadOptions& options, const Context& context) {
  static_cast<void>(worker_count(context));  // A bad count is no fault of the file.
  const bool loose = options.layout ? *options.layout == Layout::faces : files.size() > 1;
  if (files.size() != (loose ? face_count : 1)) {
    fail("expected {}, but got {}{}{}", loose ? "six faces" : "one input",
         counted(files.size(), "file"),
         files.empty() ? "" : fmt::format(", starting with {}", files.front().generic_string()),
         loose ? missing_faces(files) : "");
  }
  LoadedTexture result =
      loose ? load_faces(files, options, context) : load_one(files.front(), options, context);
  Texture& texture = result.texture;
  const bool octahedral = result.layout == Layout::octahedral;
  // Two ramps go by the size, and an octahedral map has become a cube of another.
  if (const auto& bake = result.record;
      bake && bake->levels == std::ssize(texture.levels) &&
      !(octahedral && (bake->recipe.ramp == Ramp::babylon || bake->recipe.ramp == Ramp::cubeuv)))
    texture.recipe = bake->recipe;
  if (texture.shape == Shape::cube && texture.layers == 0 && !result.record && !octahedral) {
    reading_file(files.front(), [&] {
      check_seams(texture.levels.front(), result.layout, loose && !are_named_as_faces(files),
                  options, naming(files.front(), context));
    });
  }
  return result;
}

Environment load_environment(const Paths& files, const LoadOptions& options,
                             const Context& context) {
  return load_sky_and_lights(files, options, context).sky;
}

void refuse_atlas(const LoadedTexture& loaded, const std::filesystem::path& file) {
  if (loaded.record && loaded.record->atlas) {
    fail("{} is an atlas for one engine, and cannot be used here. Use its source.",
         file.generic_string());
  }
}

SkyAndLights load_sky_and_lights(const Paths& files, const LoadOptions& options,
                                 const Context& context) {
  if (options.layout == Layout::flat) fail("an environment is needed here, not --layout flat");
  LoadOptions reading = options;
  reading.likely_environment = true;
  reading.keep_alpha = false;
  reading.keep_negative = false;
  reading.whole_stack = false;
  LoadedTexture loaded = load_texture(files, reading, context);
  if (loaded.record && loaded.record->recipe.edge != Edge::none) {
    warn(context, "{} was baked with {} edges, but is read as an ordinary cube",
         files.front().generic_string(), name_of(loaded.record->recipe.edge));
  }
  Texture& texture = loaded.texture;
  Image& image = texture.levels.front();
  if (texture.shape == Shape::flat) {
    refuse_atlas(loaded, files.front());
    // A panorama that was compressed as a picture says that it is flat.
    if (const Layout layout = detect_layout(image.width(), image.height());
        layout != Layout::flat) {
      const Context named = naming(files.front(), context);
      texture.levels.resize(1);
      reading_file(files.front(), [&] {
        make_environment(texture, checked(layout, image, reading, named), reading, named);
      });
      return {{texture.shape, std::move(image)}, loaded.lights};
    }
    const bool three_by_two = 2LL * image.width() == 3LL * image.height();
    fail(
        "{} is {}x{}, which is no known layout (2:1 panorama, 4:3 or 3:4 cross, 6:1 or 1:6 "
        "strip).\n"
        "{}",
        files.front().generic_string(), image.width(), image.height(),
        image.width() == image.height()
            ? "If it is one face of a cube, pass all six, with one file as the output. If it is an "
              "octahedral map, pass --layout octahedral."
        : three_by_two
            ? "If it is six faces, pass --layout 3x2. If it is a panorama, pass --layout panorama."
            : "If it is a panorama, pass --layout panorama.");
  }
  return {{texture.shape, std::move(image)}, loaded.lights};
}

}  // namespace pbrbake
