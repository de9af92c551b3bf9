#include "pbrbake/preset.h"

#include <algorithm>

#include "core/report.h"
#include "io/container.h"
#include "io/stage.h"
#include "pbrbake/brdf_table.h"
#include "sphere/adjustment.h"

namespace pbrbake {
namespace {

namespace fs = std::filesystem;

struct Engine {
  int size = 256;
  /// The chain ends here, or after `most_levels`.
  int smallest = 1;
  int most_levels = 32;
  /// The shader reads this many.
  int least_levels = 1;
  Recipe recipe{};
  /// Takes a panorama to where the engine's own tools put it.
  Adjustment frame{};
  std::string_view extension;
  std::optional<TexelFormat> format{};
  /// What else the engine is known to load, if anything is known.
  std::vector<TexelFormat> other_formats{};
  bool zstd = true;

  bool harmonics = false;
  std::optional<double> window{};
  bool skybox = false;
  bool diffuse_cube = false;
  bool brdf_table = false;
};

Recipe ggx(Ramp ramp) {
  return {.lobe = Lobe::ggx, .ramp = ramp};
}

Engine engine_of(Preset preset) {
  using enum TexelFormat;
  switch (preset) {
    case Preset::remember_me:
      return {.size = 128, .extension = ".dds", .format = bc1};
    case Preset::filament:
      // cmgen never uses a wider window, even where none is needed.
      return {.smallest = 16,
              .recipe = ggx(Ramp::filament),
              .frame = {.mirror = true},
              .extension = ".ktx",
              .format = r11g11b10f,
              .other_formats = {rgba16f},
              .harmonics = true,
              .window = 12.77,
              .skybox = true};
    case Preset::gltf:
      return {.most_levels = 5,
              .recipe = ggx(Ramp::linear),
              .frame = {.mirror = true, .yaw_degrees = 90},
              .extension = ".ktx2",
              .format = rgba16f,
              .other_formats = {rgba32f, r11g11b10f, rgb9e5, bc6h},
              .zstd = false,
              .diffuse_cube = true,
              .brdf_table = true};
    case Preset::bevy:
      return {.smallest = 8,
              .recipe = ggx(Ramp::linear),
              .extension = ".ktx2",
              .format = rgb9e5,
              .other_formats = {rgba16f, r11g11b10f, bc6h},
              .diffuse_cube = true};
    case Preset::unity:
      return {.least_levels = 7,
              .recipe = ggx(Ramp::unity),
              .frame = {.yaw_degrees = 90},
              .extension = ".dds",
              .format = bc6h,
              .other_formats = {rgba16f, rgba32f, r11g11b10f},
              .harmonics = true};
    case Preset::babylon:
      break;
  }
  return {.recipe = ggx(Ramp::babylon), .extension = ".env", .harmonics = true};
}

SaveOptions with_defaults(const Engine& engine, const fs::path& file, SaveOptions saving) {
  const Container container = container_of(file);
  if (takes_any_format(container) && !saving.encoding.format)
    saving.encoding.format = engine.format;
  if (container == Container::ktx2 && !engine.zstd && !saving.zstd_level) saving.zstd_level = 0;
  return saving;
}

int level_count(const Engine& engine, int size) {
  const int smallest = size > engine.smallest ? engine.smallest : 1;
  return std::min(engine.most_levels, full_level_count(size / smallest));
}

void warn_of_misfits(Preset preset, const fs::path& file, const SaveOptions& saving, int levels,
                     const Context& context) {
  const Engine engine = engine_of(preset);
  const std::optional<TexelFormat> format = saving.encoding.format;
  if (container_of(file) != container_of("name" + std::string(engine.extension))) {
    warn(context, "the {} preset is meant for {} files, and its engine may not load {}",
         name_of(preset), engine.extension, file.string());
  } else if (format && format != engine.format && !engine.other_formats.empty() &&
             std::ranges::count(engine.other_formats, *format) == 0) {
    warn(context, "the engine of the {} preset may not load {}, or may show it wrongly",
         name_of(preset), name_of(*format));
  }
  if (levels < engine.least_levels) {
    warn(context,
         "the shader of the {} preset reads {} levels, so with {} rough surfaces look too smooth",
         name_of(preset), engine.least_levels, levels);
  }
}

/// Filament's samples look for NAME_skybox.ktx beside NAME_ibl.ktx.
fs::path skybox_beside(fs::path file) {
  constexpr std::string_view suffix = "_ibl";
  if (const std::string stem = file.stem().string(); stem.ends_with(suffix) && stem != suffix) {
    file.replace_filename(stem.substr(0, stem.size() - suffix.size()) + file.extension().string());
  }
  return with_suffix(file, "skybox");
}

}  // namespace

PrefilterOptions preset_options(Preset preset) {
  const Engine engine = engine_of(preset);
  return {.size = engine.size, .recipe = engine.recipe};
}

void check_output(Preset preset, const fs::path& file, const SaveOptions& saving) {
  check_output(file, with_defaults(engine_of(preset), file, saving));
}

Saved bake_preset(Preset preset, const Environment& source, const fs::path& file,
                  const PrefilterOptions& options, const SaveOptions& saving,
                  const Context& context) {
  const Engine engine = engine_of(preset);
  SaveOptions storing = with_defaults(engine, file, saving);
  check_output(file, storing);
  const Container container = container_of(file);

  check_adjustment(options.adjustment);
  PrefilterOptions specular = options;
  if (specular.levels == 0 && specular.size > 0)
    specular.levels = level_count(engine, specular.size);
  // A cube already has its directions, but cmgen mirrors cubes too.
  if (source.shape() == Shape::panorama || preset == Preset::filament) {
    specular.adjustment = one_after_another(engine.frame, options.adjustment);
  }
  const MipChain chain = prefilter(source, specular, context);
  warn_of_misfits(preset, file, storing, specular.levels, context);
  std::optional<Harmonics> harmonics;
  if (engine.harmonics || container == Container::env) {
    harmonics = irradiance_harmonics(
        source, {.window = engine.window, .adjustment = specular.adjustment}, context);
  }

  OutputFiles files(saving.inputs);
  storing.harmonics = harmonics;
  const bool filament = preset == Preset::filament;
  Saved saved = stage(files, file, TextureView(chain), storing, context, filament);
  storing.harmonics.reset();
  if (harmonics && container != Container::ktx && container != Container::env) {
    stage(files, with_suffix(file, "irradiance").replace_extension(".json"), *harmonics);
  }
  if (engine.skybox && container != Container::env) {
    TextureView sharp(chain);
    sharp.levels.resize(1);
    sharp.recipe.reset();
    stage(files, skybox_beside(file), sharp, storing, context, filament);
  }
  if (engine.diffuse_cube && container != Container::env) {
    PrefilterOptions diffuse = diffuse_cube_options();
    diffuse.adjustment = specular.adjustment;
    diffuse.recipe.edge = options.recipe.edge;
    diffuse.recipe.edge_width = options.recipe.edge_width;
    diffuse.exact = options.exact;
    stage(files, with_suffix(file, "diffuse"), TextureView(prefilter(source, diffuse, context)),
          storing, context);
  }
  if (engine.brdf_table) {
    stage(files, with_suffix(file, "brdf").replace_extension(".png"),
          TextureView(brdf_table({}, context)), {}, context);
  }
  saved.files = files.commit();
  return saved;
}

}  // namespace pbrbake
