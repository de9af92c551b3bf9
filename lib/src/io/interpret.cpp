#include "io/interpret.h"

#include <algorithm>

#include "core/alpha.h"
#include "core/report.h"
#include "io/depth.h"
#include "io/face_names.h"
#include "io/formats/gain_map.h"
#include "io/formats/gpu_texture.h"
#include "io/linear.h"
#include "sphere/layout.h"
#include "sphere/levels.h"
#include "sphere/seams.h"

namespace pbrbake {
namespace {

/// To RGB or RGBA.
void set_channels(Image& image, int channels) {
  if (image.channels() != channels)
    image = channels == 4 ? map_texels<4>(image) : map_texels<3>(image);
}

/// `layout` is unset for a file that holds a cube as such, which leaves nothing to guess.
void check_seams(const Image& faces, std::optional<Layout> layout, bool order_guessed,
                 const LoadOptions& options, const Context& context) {
  const std::optional<BrokenSeams> seams = find_broken_seams(faces);
  if (!seams || (seams->cure.empty() && options.layout)) return;
  const bool curable = !seams->cure.empty();
  const std::string finding =
      phrase("the faces do not meet at {} of the cube's 12 edges.\n{}", seams->edges,
             curable ? fmt::format("They would if {}.", seams->cure)
                     : "No other order or flip makes them meet.");
  if (order_guessed && curable) {
    doubt_layout(finding + "\nName them px, nx, py, ny, pz and nz.", options, context);
  } else if (layout && !options.layout && (curable || order_guessed || layout != Layout::faces)) {
    doubt_layout(phrase("{}\nIf they are right, pass <layout={}>.", finding, name_of(*layout)),
                 options, context);
  } else {
    warn(context, "broken-seams", "{}", finding);
  }
}

/// With its levels as they lie in the file. It throws Error with the cause alone.
Interpreted as_linear(Decoded& decoded, const Wanted& wanted, const Context& context) {
  choose_layer(decoded, wanted);
  if (wanted.tags != Wanted::Tags::ignore || wanted.layout.value_or(Layout::flat) != Layout::flat)
    turn_upright(decoded, context);
  const Meaning meaning = meaning_of(decoded, wanted, context);
  const auto [mended, range_scale] = make_linear(decoded, meaning, wanted, context);
  warn_of(mended, decoded.stored.largest, context);
  const FileTags& tags = decoded.tags;
  const FileRecord record = tags.record.value_or(FileRecord{});
  return {{.texture = {.levels = std::move(decoded.levels),
                       .usage = meaning.usage,
                       .glows = meaning.alpha == Alpha::premultiplied,
                       .layers = tags.layers,
                       .depth = tags.depth,
                       .bits = bits_of(decoded.stored)},
           .container = decoded.stored.container,
           .format = decoded.stored.format,
           .layout = meaning.layout,
           .record = record.bake,
           .range_scale = range_scale,
           .harmonics = tags.harmonics,
           .grading = record.grading,
           .grid = record.grid,
           .lights = record.lights,
           .recorded_layout = record.layout,
           .guessed = meaning.guessed,
           .model_axes = record.model_axes},
          decoded.stored,
          tags.picture};
}

Interpreted from_faces(std::vector<Decoded>& pictures, Wanted wanted, const Context& context) {
  wanted.layout = Layout::faces;
  wanted.whole_stack = false;
  std::vector<std::filesystem::path> names(pictures.size());
  std::ranges::transform(pictures, names.begin(), &Decoded::name);
  const std::array<int, face_count> order = order_faces(names, context);
  const std::filesystem::path& first = names[order[0]];
  Interpreted result;
  Image faces;
  for (int face = 0; face < face_count; ++face) {
    const std::filesystem::path& name = names[order.at(face)];
    Interpreted one = reading_file(
        name, [&] { return as_linear(pictures[order.at(face)], wanted, naming(name, context)); });
    Image image = std::move(std::exchange(one.texture.levels, {}).front());
    const int size = image.width();
    if (image.height() != size) {
      fail(Fault::unsuitable_input, "{} is {}x{}, but a face must be square", name, size,
           image.height());
    }
    if (face == 0) {
      check_dimensions(size, 1LL * face_count * size, context);
      result = one;
      faces = Image(size, face_count * size);
    } else if (size != faces.width()) {
      fail(Fault::unsuitable_input,
           "{} is {} texels wide and {} is {}, but all faces must have one size", name, size, first,
           faces.width());
    }
    if (has_alpha(image.channels())) set_channels(faces, 4);
    set_channels(image, faces.channels());
    copy_texels(image, faces, {.to_y = face * size, .width = size, .height = size});
  }
  result.texture.shape = Shape::cube;
  result.texture.levels.push_back(std::move(faces));
  settle_channels(result.texture.levels, wanted, naming(first, context));
  if (!are_named_as_faces(names)) result.guessed.emplace_back("order");
  return result;
}

/// It throws Error with the cause alone.
Interpreted from_one(Decoded& decoded, const Wanted& wanted, const Context& context) {
  const bool cube = decoded.tags.cube;
  if (cube && wanted.layout.value_or(Layout::vstrip) != Layout::vstrip) {
    fail(Fault::unsuitable_input, "it holds a cube, so <layout={}> does not apply",
         name_of(wanted.layout.value_or(Layout::flat)));
  }
  Interpreted result = as_linear(decoded, wanted, context);
  Texture& texture = result.texture;
  const Layout layout = result.layout.value_or(Layout::flat);
  if (cube) result.layout.reset();
  if (layout == Layout::flat) return result;
  if (!cube && is_stack(texture)) {
    fail(Fault::unsuitable_input, "it holds an array or a volume, so <layout={}> needs a <layer>",
         name_of(layout));
  }
  // The mips of a cross or strip run out of whole faces, and so does an octahedral map's last.
  if (layout == Layout::octahedral) {
    if (texture.levels.size() > 1 && texture.levels.back().width() == 1) texture.levels.pop_back();
  } else if (!cube && layout != Layout::panorama) {
    texture.levels.resize(1);
  }
  texture.shape = layout == Layout::panorama ? Shape::panorama : Shape::cube;
  for (Image& level : texture.levels) {
    if (layout != Layout::panorama && !cube)
      level = faces_from_layout(std::move(level), layout, context);
  }
  settle_channels(texture.levels, wanted, context);
  return result;
}

}  // namespace

void turn_upright(Decoded& picture, const Context& context) {
  const int orientation = std::exchange(picture.tags.picture.orientation, 1);
  if (orientation == 1) return;
  picture.levels.front() = upright(picture.levels.front(), orientation, context);
  if (!picture.tags.gain_map) return;
  GainMap map = *picture.tags.gain_map;
  map.codes = upright(map.codes, orientation, context);
  picture.tags.gain_map = std::make_shared<GainMap>(std::move(map));
}

void settle_channels(std::span<Image> levels, const LoadOptions& options, const Context& context) {
  const bool translucent = std::ranges::any_of(
      levels, [&](const Image& level) { return alpha_use(level, context).translucent; });
  if (translucent && !options.keep_alpha) {
    warn(context, "alpha-ignored",
         "its alpha is ignored, since only its light is used. <alpha=none> says that this is "
         "right.\nIf alpha holds part of the light, as in RGBM or RGBE, <transfer> decodes that.");
  }
  const int channels =
      options.keep_alpha &&
              (translucent || (options.as_stored && has_alpha(levels.front().channels())))
          ? 4
          : 3;
  for (Image& level : levels) set_channels(level, channels);
}

Interpreted interpret(std::vector<Decoded> pictures, const Wanted& wanted, const Context& context) {
  const std::filesystem::path name = pictures.front().name;
  const Context named = naming(name, context);
  Interpreted result =
      pictures.size() > 1
          ? from_faces(pictures, wanted, context)
          : reading_file(name, [&] { return from_one(pictures.front(), wanted, named); });
  Texture& texture = result.texture;
  const bool octahedral = result.layout == Layout::octahedral;
  // Two ramps go by the size, and an octahedral map has become a cube of another.
  if (const auto& bake = result.record;
      bake && bake->levels == std::ssize(texture.levels) &&
      !(octahedral && (bake->recipe.ramp == Ramp::babylon || bake->recipe.ramp == Ramp::cubeuv)))
    texture.recipe = bake->recipe;
  if (texture.shape == Shape::cube && texture.layers == 0 && !result.record && !octahedral) {
    reading_file(name, [&] {
      check_seams(texture.levels.front(), result.layout,
                  std::ranges::count(result.guessed, "order") > 0, wanted, named);
    });
  }
  return result;
}

Interpreted interpret(Decoded picture, const Wanted& wanted, const Context& context) {
  std::vector<Decoded> one;
  one.push_back(std::move(picture));
  return interpret(std::move(one), wanted, context);
}

}  // namespace pbrbake
