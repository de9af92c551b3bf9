#include "pbrbake/preset.h"

#include <algorithm>

#include "core/report.h"
#include "filter/prefilter_for_layout.h"
#include "io/container.h"
#include "io/output_names.h"
#include "io/stage.h"
#include "jobs/preset_files.h"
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
  /// As cmgen does, `frame` is applied to cubes too, and KTX is written as Filament reads it.
  bool like_cmgen = false;

  bool harmonics = false;
  std::optional<double> window{};
  bool skybox = false;
  bool diffuse_cube = false;
  bool brdf_table = false;
};

Recipe ggx(Ramp ramp) {
  return {.lobe = Lobe::ggx, .ramp = ramp};
}

const Engine& engine_of(Preset preset) {
  using enum TexelFormat;
  // In the order of Preset.
  static const std::array<Engine, Names<Preset>::all.size()> engines = {{
      // remember-me
      {.size = 128, .extension = ".dds", .format = bc1},
      // filament. cmgen never uses a wider window, even where none is needed.
      {.smallest = 16,
       .recipe = ggx(Ramp::filament),
       .frame = {.mirror = true},
       .extension = ".ktx",
       .format = r11g11b10f,
       .other_formats = {rgba16f},
       .like_cmgen = true,
       .harmonics = true,
       .window = 12.77,
       .skybox = true},
      // gltf
      {.most_levels = 5,
       .recipe = ggx(Ramp::linear),
       .frame = {.mirror = true, .yaw_degrees = 90},
       .extension = ".ktx2",
       .format = rgba16f,
       .other_formats = {rgba32f, r11g11b10f, rgb9e5, bc6h},
       .zstd = false,
       .diffuse_cube = true,
       .brdf_table = true},
      // bevy
      {.smallest = 8,
       .recipe = ggx(Ramp::linear),
       .extension = ".ktx2",
       .format = rgb9e5,
       .other_formats = {rgba16f, r11g11b10f, bc6h},
       .diffuse_cube = true},
      // unity
      {.least_levels = 7,
       .recipe = ggx(Ramp::unity),
       .frame = {.yaw_degrees = 90},
       .extension = ".dds",
       .format = bc6h,
       .other_formats = {rgba16f, rgba32f, r11g11b10f},
       .harmonics = true},
      // babylon
      {.recipe = ggx(Ramp::babylon), .extension = ".env", .harmonics = true},
  }};
  return engines.at(static_cast<std::size_t>(preset));
}

SaveOptions with_defaults(const Engine& engine, const fs::path& file, SaveOptions saving) {
  const Container& container = container_of(file);
  if (container.holds_cubes() && !container.own_format && !saving.encoding.format)
    saving.encoding.format = engine.format;
  if (container.is(".ktx2") && !engine.zstd && !saving.zstd_level) saving.zstd_level = 0;
  return saving;
}

int level_count(const Engine& engine, int size) {
  const int smallest = size > engine.smallest ? engine.smallest : 1;
  return std::min(engine.most_levels, full_level_count(size / smallest));
}

void warn_of_misfits(Preset preset, const fs::path& file, const SaveOptions& saving,
                     const PrefilterOptions& options, const Context& context) {
  const Engine& engine = engine_of(preset);
  const std::optional<TexelFormat> format = saving.encoding.format;
  if (extension_of(file) != engine.extension) {
    warn(context, "the {} preset is meant for {} files, and its engine may not load {}",
         name_of(preset), engine.extension, file.generic_string());
  } else if (format && format != engine.format && !engine.other_formats.empty() &&
             std::ranges::count(engine.other_formats, *format) == 0) {
    warn(context, "the engine of the {} preset may not load {}, or may show it wrongly",
         name_of(preset), name_of(*format));
  }
  if (engine.recipe.lobe == Lobe::ggx &&
      (options.recipe.lobe != Lobe::ggx || options.recipe.ramp != engine.recipe.ramp)) {
    warn(context, "the shader of the {} preset expects the ggx lobe with the {} ramp",
         name_of(preset), name_of(engine.recipe.ramp));
  }
  if (options.levels < engine.least_levels) {
    warn(context,
         "the shader of the {} preset reads {} levels, so with {} rough surfaces look too smooth",
         name_of(preset), engine.least_levels, options.levels);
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

struct SideFiles {
  std::optional<fs::path> harmonics, skybox, diffuse, table;
};

SideFiles side_files(const Engine& engine, const fs::path& file) {
  const Container& container = container_of(file);
  SideFiles side;
  if (engine.brdf_table) side.table = with_suffix(file, "brdf").replace_extension(".png");
  if (container.is(".env")) return side;
  if (engine.harmonics && !container.is(".ktx"))
    side.harmonics = with_suffix(file, "irradiance").replace_extension(".json");
  if (engine.skybox) side.skybox = skybox_beside(file);
  if (engine.diffuse_cube) side.diffuse = with_suffix(file, "diffuse");
  return side;
}

}  // namespace

PrefilterOptions preset_options(Preset preset) {
  const Engine& engine = engine_of(preset);
  return {.size = engine.size, .recipe = engine.recipe};
}

std::string_view extension_of(Preset preset) {
  return engine_of(preset).extension;
}

std::vector<fs::path> files_of_preset(Preset preset, const fs::path& file,
                                      const PrefilterOptions& options,
                                      std::optional<Layout> layout) {
  const int levels = options.levels == 0 && options.size > 0
                         ? level_count(engine_of(preset), options.size)
                         : options.levels;
  std::vector<fs::path> files = files_of_levels(file, levels, layout);
  const SideFiles side = side_files(engine_of(preset), file);
  for (const auto& cube : {side.skybox, side.diffuse}) {
    if (cube) std::ranges::copy(files_of_levels(*cube, 1, layout), std::back_inserter(files));
  }
  for (const auto& other : {side.harmonics, side.table}) {
    if (other) files.push_back(*other);
  }
  return files;
}

void check_output(Preset preset, const fs::path& file, const SaveOptions& saving) {
  check_output(file, with_defaults(engine_of(preset), file, saving));
}

Saved bake_preset(Preset preset, const Environment& source, const fs::path& file,
                  const PrefilterOptions& options, const SaveOptions& saving,
                  const Context& context) {
  const Engine& engine = engine_of(preset);
  SaveOptions storing = with_defaults(engine, file, saving);
  check_output(file, storing);
  const Container& container = container_of(file);

  check_adjustment(options.adjustment);
  PrefilterOptions specular = options;
  if (specular.levels == 0 && specular.size > 0)
    specular.levels = level_count(engine, specular.size);
  // A cube already has its directions.
  if (source.shape() == Shape::panorama || engine.like_cmgen) {
    specular.adjustment = one_after_another(engine.frame, options.adjustment);
  }
  const Texture chain = prefilter_for_layout(saving.layout, source, specular, context);
  warn_of_misfits(preset, file, storing, specular, context);
  std::optional<Harmonics> harmonics;
  if (engine.harmonics || container.is(".env")) {
    harmonics = irradiance_harmonics(
        source, {.window = engine.window, .adjustment = specular.adjustment}, context);
  }

  OutputFiles files(saving.inputs, context);
  storing.harmonics = harmonics;
  Saved saved = stage(files, file, TextureView(chain), storing, context, engine.like_cmgen);
  storing.harmonics.reset();
  const SideFiles side = side_files(engine, file);
  if (harmonics && side.harmonics) stage(files, *side.harmonics, *harmonics);
  if (side.skybox) {
    TextureView sharp(chain);
    sharp.levels.resize(1);
    sharp.recipe.reset();
    stage(files, *side.skybox, sharp, storing, context, engine.like_cmgen);
  }
  if (side.diffuse) {
    PrefilterOptions diffuse = diffuse_cube_options();
    diffuse.adjustment = specular.adjustment;
    diffuse.recipe.edge = options.recipe.edge;
    diffuse.recipe.edge_width = options.recipe.edge_width;
    diffuse.exact = options.exact;
    stage(files, *side.diffuse,
          TextureView(prefilter_for_layout(saving.layout, source, diffuse, context)), storing,
          context);
  }
  if (side.table) {
    stage(files, *side.table, TextureView(brdf_table({}, context)), {}, context);
  }
  saved.files = files.commit();
  return saved;
}

}  // namespace pbrbake
