#pragma once

#include <variant>

#include "pbrbake/edit.h"
#include "pbrbake/preset.h"
#include "pbrbake/sky.h"
#include "pbrbake/tracing.h"

/// The jobs that bake and inspect textures: see jobs.h. `inputs` are one picture, or six faces.
namespace pbrbake {

/// An unset option is the preset's, or else that of PrefilterOptions.
struct PrefilterJob {
  Inputs inputs{};
  std::filesystem::path output{};
  std::optional<Preset> preset{};
  std::optional<int> size{};
  std::optional<int> levels{};
  std::optional<Lobe> lobe{};
  std::optional<double> gloss_scale{};
  std::optional<double> gloss_bias{};
  std::optional<double> power{};
  std::optional<double> drop{};
  std::optional<Ramp> ramp{};
  bool sharp_base = false;
  std::optional<Edge> edge{};
  std::optional<int> edge_width{};
  bool exact = false;
  /// The input is a painted sky, and `tone_mapper` is undone first.
  bool sky = false;
  ToneMapper tone_mapper{};
  Adjustment adjustment{};
  LoadOptions load{};
  SaveOptions save{};
  /// The most lights to take out of the sky. They are in the result, and join `save.lights`.
  int extract_lights = 0;
};
/// The content says how the chain was baked, for `level_gloss`.
struct PrefilterResult : Baked<BakeRecord> {
  /// Or a preset's atlas.
  Texture chain{};
};
PrefilterResult run(PrefilterJob job, const Context& context = {});

/// A scene's .toml file or a model gives a Volume, a .json output Harmonics, and any other a cube.
/// Without an output, it takes `size` or another option of a cube to get one.
struct IrradianceJob {
  Inputs inputs{};
  std::filesystem::path output{};
  /// These three are as in HarmonicsOptions. Unset, `never_negative` is on if there is no window.
  std::optional<int> harmonics{};
  std::optional<double> window{};
  std::optional<bool> never_negative{};
  std::optional<int> size{};
  std::optional<double> spacing{};
  bool exact = false;
  Adjustment adjustment{};
  LoadOptions load{};
  SaveOptions save{};
  /// As in PrefilterJob.
  int extract_lights = 0;
  /// With a scene: the volume is traced in this model, and not mixed from the probes' cubes.
  std::optional<std::filesystem::path> model{};
  /// For a traced volume, whose sky gets the `adjustment`.
  TraceOptions trace{};
  LightContent content = LightContent::all;
  /// With one, the result has the axes and the layout of that engine.
  std::optional<Preset> preset{};
};
Baked<std::variant<Harmonics, Texture, Volume>> run(IrradianceJob job, const Context& context = {});

struct ConvertJob {
  Inputs inputs{};
  std::filesystem::path output{};
  /// These two are as in ConvertOptions. `size` is also the width of a flat picture.
  int size = 0;
  int levels = 0;
  Adjustment adjustment{};
  LoadOptions load{};
  SaveOptions save{};
  TextureEdits edits{};
  /// As in PrefilterJob.
  int extract_lights = 0;
  /// As in Recipe.
  Edge edge = Edge::none;
  int edge_width = 1;
};
Baked<Texture> run(ConvertJob job, const Context& context = {});

struct CompressJob {
  /// One file, or six faces.
  Inputs inputs{};
  std::filesystem::path output{};
  /// The most levels to write. 0 is all.
  int levels = 0;
  LoadOptions load{};
  /// An unset format suits the input.
  SaveOptions save{};
  /// Guides that choice.
  std::optional<Target> target{};
  /// Its coverage is kept as `save.encoding` says.
  TextureEdits edits{};
};
Baked<Texture> run(CompressJob job, const Context& context = {});

}  // namespace pbrbake
