#include "pbrbake/preset.h"

#include <algorithm>

#include "core/report.h"
#include "filter/harmonics.h"
#include "filter/prefilter_for_layout.h"
#include "io/container.h"
#include "io/deliver.h"
#include "io/output_names.h"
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
  /// Takes a direction in glTF's axes, as the engine would import those, to the cube.
  Adjustment cube_from_model{};
  const Atlas* atlas = nullptr;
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
  /// A Charlie cube and its table.
  bool sheen = false;
};

Recipe ggx(Ramp ramp) {
  return {.lobe = Lobe::ggx, .ramp = ramp};
}

const Engine& engine_of(Preset preset) {
  using enum TexelFormat;
  constexpr Adjustment negated_x = {.mirror = true};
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
       .cube_from_model = {.yaw_degrees = 90},
       .extension = ".ktx2",
       .format = rgba16f,
       .other_formats = {rgba32f, r11g11b10f, rgb9e5, bc6h},
       .zstd = false,
       .diffuse_cube = true,
       .brdf_table = true,
       .sheen = true},
      // bevy
      {.smallest = 8,
       .recipe = ggx(Ramp::linear),
       .cube_from_model = {.mirror = true, .yaw_degrees = 180},
       .extension = ".ktx2",
       .format = rgb9e5,
       .other_formats = {rgba16f, r11g11b10f, bc6h},
       .diffuse_cube = true},
      // unity
      {.least_levels = 7,
       .recipe = ggx(Ramp::unity),
       .frame = {.yaw_degrees = 90},
       .cube_from_model = negated_x,
       .extension = ".dds",
       .format = bc6h,
       .other_formats = {rgba16f, rgba32f, r11g11b10f},
       .harmonics = true},
      // babylon
      {.recipe = ggx(Ramp::babylon),
       .cube_from_model = negated_x,
       .extension = ".env",
       .harmonics = true},
      // threejs
      {.smallest = 8,
       .recipe = ggx(Ramp::filament),
       .frame = {.yaw_degrees = -90},
       .cube_from_model = negated_x,
       .extension = ".ktx2",
       .format = rgba16f,
       .other_formats = {astc4x4, astc4x4_hdr, uastc_hdr}},
      // threejs-cubeuv
      {.recipe = ggx(Ramp::cubeuv),
       .frame = {.yaw_degrees = -90},
       .cube_from_model = negated_x,
       .atlas = &cubeuv_atlas,
       .extension = ".ktx2",
       .format = rgba16f,
       .other_formats = {rgb9e5, r11g11b10f, uastc_hdr}},
      // playcanvas
      {.size = 512,
       .recipe = ggx(Ramp::playcanvas),
       .cube_from_model = negated_x,
       .atlas = &playcanvas_atlas,
       .extension = ".png",
       .format = rgbp,
       .other_formats = {rgbp}},
  }};
  return engines.at(static_cast<std::size_t>(preset));
}

SaveOptions with_defaults(const Engine& engine, const fs::path& file, SaveOptions saving) {
  if (file.empty()) return saving;
  const Container& container = container_of(file);
  if (engine.atlas != nullptr && (saving.layout || container.is(".env"))) {
    fail(Fault::bad_option,
         "this preset writes an atlas, which has no <out-layout> and does not go into .env");
  }
  if (!saving.encoding.format &&
      (container.holds_stacks()
           ? engine.extension != ".png"
           : engine.format == TexelFormat::rgbp && container.holds(TexelFormat::rgbp)))
    saving.encoding.format = engine.format;
  if (container.is(".ktx2") && !engine.zstd && !saving.zstd_level) saving.zstd_level = 0;
  return saving;
}

int level_count(const Engine& engine, int size) {
  if (engine.atlas != nullptr) return engine.atlas->level_count(size);
  const int smallest = size > engine.smallest ? engine.smallest : 1;
  return std::min(engine.most_levels, full_level_count(size / smallest));
}

void warn_of_misfits(Preset preset, const fs::path& file, const SaveOptions& saving,
                     const PrefilterOptions& options, const Context& context) {
  const Engine& engine = engine_of(preset);
  const std::optional<TexelFormat> format = saving.encoding.format;
  if (extension_of(file) != engine.extension) {
    warn(context, "preset-mismatch",
         "the {} preset is meant for {} files, and its engine may not load {}", name_of(preset),
         engine.extension, file);
  } else if (format && format != engine.format && !engine.other_formats.empty() &&
             std::ranges::count(engine.other_formats, *format) == 0) {
    warn(context, "preset-mismatch",
         "the engine of the {} preset may not load {}, or may show it wrongly", name_of(preset),
         name_of(*format));
  }
  if (engine.recipe.lobe == Lobe::ggx &&
      (options.recipe.lobe != Lobe::ggx || options.recipe.ramp != engine.recipe.ramp)) {
    warn(context, "preset-mismatch",
         "the shader of the {} preset expects the ggx lobe with the {} ramp", name_of(preset),
         name_of(engine.recipe.ramp));
  }
  if (saving.layout == Layout::octahedral) {
    warn(context, "preset-mismatch",
         "the engine of the {} preset loads a cube, and no octahedral map", name_of(preset));
  }
  if (format == TexelFormat::rgbp && saving.encoding.range_scale.value_or(64) != 64) {
    warn(context, "preset-mismatch",
         "PlayCanvas takes RGBP's range scale as 64, so raise its skyboxIntensity to match");
  }
  if (options.levels < engine.least_levels) {
    warn(context, "preset-mismatch",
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
  std::optional<fs::path> harmonics, skybox, diffuse, table, sheen, sheen_table;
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
  if (engine.sheen) {
    side.sheen = with_suffix(file, "sheen");
    // Its values go above 1.
    side.sheen_table = with_suffix(file, "sheen_brdf").replace_extension(".ktx2");
  }
  return side;
}

PrefilterOptions diffuse_options(const PrefilterOptions& specular) {
  PrefilterOptions diffuse = diffuse_cube_options();
  diffuse.adjustment = specular.adjustment;
  diffuse.recipe.edge = specular.recipe.edge;
  diffuse.recipe.edge_width = specular.recipe.edge_width;
  diffuse.exact = specular.exact;
  return diffuse;
}

/// The shader reads as many levels as of the GGX cube, and none of them is sharp.
PrefilterOptions sheen_options(PrefilterOptions options) {
  options.recipe = {
      .lobe = Lobe::charlie, .edge = options.recipe.edge, .edge_width = options.recipe.edge_width};
  options.size = std::max(std::min(options.size, 64), 1 << std::clamp(options.levels - 1, 0, 30));
  return options;
}

}  // namespace

const Atlas* atlas_of(Preset preset) {
  return engine_of(preset).atlas;
}

Adjustment cube_from_model(Preset preset) {
  return engine_of(preset).cube_from_model;
}

Adjustment frame_of(Preset preset, const RowSource& source) {
  const Engine& engine = engine_of(preset);
  if (source.has_model_axes()) return engine.cube_from_model;
  // Any other cube already has its directions.
  return source.shape() == Shape::panorama || engine.like_cmgen ? engine.frame : Adjustment();
}

SaveOptions with_defaults(Preset preset, const fs::path& file, const SaveOptions& saving) {
  return with_defaults(engine_of(preset), file, saving);
}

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
  std::vector<fs::path> files =
      files_of_levels(file, atlas_of(preset) != nullptr ? 1 : levels, layout);
  const SideFiles side = side_files(engine_of(preset), file);
  for (const auto& cube : {side.skybox, side.diffuse}) {
    if (cube) std::ranges::copy(files_of_levels(*cube, 1, layout), std::back_inserter(files));
  }
  if (side.sheen)
    std::ranges::copy(files_of_levels(*side.sheen, levels, layout), std::back_inserter(files));
  for (const auto& other : {side.harmonics, side.table, side.sheen_table}) {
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
  return deliver_preset(preset, source, file, options, saving, context).saved;
}

Baked<Texture> deliver_preset(Preset preset, const RowSource& source, const fs::path& file,
                              const PrefilterOptions& options, const SaveOptions& saving,
                              const Context& context, Annotations notes) {
  const Engine& engine = engine_of(preset);
  notes.for_filament = engine.like_cmgen;
  SaveOptions storing = with_defaults(engine, file, saving);
  check_output(file, storing);

  check_adjustment(options.adjustment);
  PrefilterOptions specular = options;
  if (specular.levels == 0 && specular.size > 0)
    specular.levels = level_count(engine, specular.size);
  if (const Adjustment frame = frame_of(preset, source); frame != Adjustment())
    specular.adjustment = one_after_another(frame, options.adjustment);
  storing.model_axes = source.has_model_axes() && engine.cube_from_model == Adjustment();
  storing.lights = adjusted_lights(saving.lights, specular.adjustment);
  const SideFiles side = file.empty() ? SideFiles() : side_files(engine, file);
  std::vector<PrefilterOptions> cubes = {specular};
  if (side.diffuse) cubes.push_back(diffuse_options(specular));
  if (side.sheen) cubes.push_back(sheen_options(specular));
  std::optional<Harmonics> harmonics;
  std::vector<RowWork> others;
  if (!file.empty() && (engine.harmonics || container_of(file).is(".env"))) {
    others.push_back(projecting(
        source, {.window = engine.window, .adjustment = specular.adjustment}, harmonics.emplace()));
  }
  std::vector<Texture> chains(1);
  if (engine.atlas == nullptr) {
    chains = prefilter_together(saving.layout, source, cubes, std::move(others), context);
  } else {
    chains[0].levels.push_back(bake_atlas(*engine.atlas, source, specular, context));
  }
  Texture& chain = chains[0];
  TextureView main(chain);
  if (engine.atlas != nullptr) {
    main.atlas = {
        .recipe = options.recipe, .size = options.size, .levels = specular.levels, .atlas = true};
    main.atlas_tiles = engine.atlas->tiles(options.size);
  }
  if (file.empty())
    return {keep_in_memory(chain, storing, context, main.atlas_tiles), std::move(chain)};
  warn_of_misfits(preset, file, storing, specular, context);

  OutputFiles files(saving.inputs, context);
  storing.harmonics = harmonics;
  Saved saved = stage(files, file, main, storing, context, notes);
  storing.harmonics.reset();
  if (harmonics && side.harmonics) stage(files, *side.harmonics, *harmonics, storing.lights);
  if (side.skybox) {
    TextureView sharp(chain);
    sharp.levels.resize(1);
    sharp.recipe.reset();
    saved.packed_bytes += stage(files, *side.skybox, sharp, storing, context, notes).packed_bytes;
  }
  if (side.diffuse) {
    saved.packed_bytes +=
        stage(files, *side.diffuse, TextureView(chains[1]), storing, context).packed_bytes;
  }
  if (side.table) {
    stage(files, *side.table, TextureView(brdf_table({}, context)), {}, context);
  }
  if (side.sheen && side.sheen_table) {
    saved.packed_bytes +=
        stage(files, *side.sheen, TextureView(chains.back()), storing, context).packed_bytes;
    stage(files, *side.sheen_table, TextureView(brdf_table({Brdf::charlie, 64}, context)),
          {.zstd_level = 0}, context);
  }
  stage_lights(files, storing, source_from_result(engine.cube_from_model));
  saved.files = files.commit();
  return {saved, std::move(chain)};
}

}  // namespace pbrbake
