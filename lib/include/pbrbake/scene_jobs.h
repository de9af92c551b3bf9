#pragma once

#include "pbrbake/bokeh.h"
#include "pbrbake/hair.h"
#include "pbrbake/probes.h"
#include "pbrbake/rain.h"
#include "pbrbake/tracing.h"

/// The jobs for scenes, meshes, rain, bokeh and hair: see jobs.h.
namespace pbrbake {

struct ProbeWeightsJob {
  std::filesystem::path scene{};
  Position at{};
  std::optional<std::filesystem::path> output{};
};
std::vector<ProbeWeight> run(ProbeWeightsJob job, const Context& context = {});

struct ProbeMixJob {
  std::filesystem::path scene{};
  Position at{};
  std::filesystem::path output{};
  SaveOptions save{};
};
Baked<Texture> run(ProbeMixJob job, const Context& context = {});

struct ProbeArrayJob {
  std::filesystem::path scene{};
  std::filesystem::path output{};
  SaveOptions save{};
};
Baked<ProbeArray> run(ProbeArrayJob job, const Context& context = {});

struct ProbeReprojectJob {
  std::filesystem::path scene{};
  Position at{};
  /// Empty is the probe that weighs most there.
  std::string probe{};
  std::filesystem::path output{};
  SaveOptions save{};
};
Baked<Texture> run(ProbeReprojectJob job, const Context& context = {});

struct ProbePlanarJob {
  std::filesystem::path scene{};
  PlanarOptions options{};
  std::filesystem::path output{};
  SaveOptions save{};
};
Baked<Texture> run(ProbePlanarJob job, const Context& context = {});

struct ProbeMapJob {
  std::filesystem::path scene{};
  std::optional<std::filesystem::path> output{};
  ProbeMapOptions options{};
  std::optional<double> max_gaps_percent{};
};
struct ProbeMapResult : Baked<ProbeMap> {
  /// Neither the gaps nor the memory are over their limit.
  bool passed = true;
};
ProbeMapResult run(ProbeMapJob job, const Context& context = {});

/// It needs `at` or `scene`.
struct CaptureJob {
  std::filesystem::path model{};
  /// With a scene, each probe's name takes the place of `{probe}`, or else is added to the stem.
  std::filesystem::path output{};
  std::optional<Position> at{};
  std::optional<std::filesystem::path> scene{};
  int size = 128;
  TraceOptions trace{};
  bool fit_parallax = false;
  /// A copy of the scene with the fitted boxes. It implies `fit_parallax`.
  std::optional<std::filesystem::path> fitted_scene{};
  SaveOptions save{};
};
std::vector<CapturedProbe> run(CaptureJob job, const Context& context = {});

/// Writes the model, and beside it the light and its direction: `_lightmap.exr` and
/// `_direction.png` take the place of its extension.
struct LightmapJob {
  std::filesystem::path model{};
  std::filesystem::path output{};
  LightmapOptions options{};
  TraceOptions trace{};
  VolumePrecision precision = VolumePrecision::automatic;
};
Baked<Lightmap> run(LightmapJob job, const Context& context = {});

struct OcclusionJob {
  std::filesystem::path scene{};
  std::optional<std::filesystem::path> output{};
  /// Empty is the first ground.
  std::string ground{};
  int size = 256;
  SaveOptions save{};
};
Baked<std::vector<OcclusionBox>> run(OcclusionJob job, const Context& context = {});

struct FieldJob {
  std::filesystem::path mesh{};
  std::filesystem::path output{};
  FieldOptions options{};
  VolumePrecision precision = VolumePrecision::automatic;
};
struct FieldResult : Baked<Volume> {
  std::size_t triangles = 0;
};
FieldResult run(FieldJob job, const Context& context = {});

struct RainRipplesJob {
  std::filesystem::path output{};
  RainPattern pattern{};
  /// Also writes `frames` normal maps, with _00, _01 and so on added to this name.
  std::optional<std::filesystem::path> normals{};
  int frames = 16;
  double rain = 1;
  SaveOptions save{};
};
Baked<Texture> run(RainRipplesJob job, const Context& context = {});

struct RainStreaksJob {
  std::filesystem::path output{};
  RainPattern pattern{.size = 512, .count = 500};
  SaveOptions save{};
};
Baked<Texture> run(RainStreaksJob job, const Context& context = {});

struct RainCylinderJob {
  std::filesystem::path output{};
  int segments = 32;
};
/// The content is the text of the .obj file.
Baked<std::string> run(RainCylinderJob job, const Context& context = {});

struct RainDepthJob {
  std::filesystem::path mesh{};
  std::filesystem::path output{};
  RainMapOptions options{};
  VolumePrecision precision = VolumePrecision::full;
  std::optional<std::filesystem::path> splashes{};
};
Baked<RainMap> run(RainDepthJob job, const Context& context = {});

struct RainOutlineJob {
  Input sprites{};
  std::filesystem::path output{};
  OutlineOptions options{};
};
Baked<std::vector<Outline>> run(RainOutlineJob job, const Context& context = {});

/// A .dds, .ktx or .ktx2 file also gets mips.
struct BokehJob {
  std::filesystem::path output{};
  Aperture aperture{};
  SaveOptions save{};
};
Baked<Texture> run(BokehJob job, const Context& context = {});

struct HairJob {
  std::filesystem::path guides{};
  std::filesystem::path output{};
  /// Unset is a twentieth of the guides' mean length.
  std::optional<double> width{};
  /// Unset keeps each guide's own points.
  std::optional<int> segments{};
  /// Unset is the output, with `_strands.dds` in place of its extension.
  std::optional<std::filesystem::path> texture{};
  StrandPattern strands{};
  SaveOptions save{};
};
/// The content is the texture of strands.
struct HairResult : Baked<Texture> {
  std::size_t strips = 0;
  std::size_t triangles = 0;
  double width = 0;
};
HairResult run(HairJob job, const Context& context = {});

}  // namespace pbrbake
