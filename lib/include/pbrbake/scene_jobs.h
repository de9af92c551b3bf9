#pragma once

#include "pbrbake/preset.h"
#include "pbrbake/tracing.h"

/// The jobs that trace a level: see jobs.h.
namespace pbrbake {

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
  /// Of the sky.
  Adjustment adjustment{};
  /// With one, each capture is also prefiltered for that engine.
  std::optional<Preset> preset{};
  /// As in PrefilterJob.
  int extract_lights = 0;
  bool denoise = true;
};
std::vector<CapturedProbe> run(CaptureJob job, const Context& context = {});

/// `automatic` is `half` if that holds the values. UASTC HDR goes into .ktx2.
enum class LightmapFormat { half, full, automatic, uastc_hdr };
template <>
struct Names<LightmapFormat> {
  static constexpr auto all =
      std::to_array<std::string_view>({"half", "full", "auto", "uastc-hdr"});
  static constexpr auto aliases = std::to_array<Alias<LightmapFormat>>(
      {{"rgba16f", LightmapFormat::half}, {"rgba32f", LightmapFormat::full}});
};

/// Writes the model, and beside it the light and its direction: `_lightmap.exr` and
/// `_direction.png` take the place of its extension. Further pages have their number too.
struct LightmapJob {
  std::filesystem::path model{};
  std::filesystem::path output{};
  LightmapOptions options{};
  TraceOptions trace{};
  LightmapFormat format = LightmapFormat::automatic;
  /// Of the sky.
  Adjustment adjustment{};
  /// With one, the light is in a file that this engine loads, and its direction is in its axes.
  std::optional<Preset> preset{};
};
Baked<Lightmap> run(LightmapJob job, const Context& context = {});

}  // namespace pbrbake
