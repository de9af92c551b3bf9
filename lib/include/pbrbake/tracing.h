#pragma once

#include "pbrbake/input.h"
#include "pbrbake/mesh.h"

/// Options and results of the jobs that trace a level's light. docs/levels.md has the methods.
namespace pbrbake {

/// What lights a model beside its own lamps and emitters, and how long that is traced.
struct TraceOptions {
  /// A panorama or a cube.
  std::optional<Input> sky{};
  /// Paths for each texel or point, on average. Unset suits the job.
  std::optional<int> samples{};
};

/// Which light is kept of all that arrives.
enum class LightContent {
  all,
  no_lamps,   ///< All but the direct light of punctual lights, and of those taken out of the sky.
  indirect,   ///< Only what has bounced.
  occlusion,  ///< No light, but the share of an even sky that is not hidden. Lightmaps only.
};
template <>
struct Names<LightContent> {
  static constexpr auto all =
      std::to_array<std::string_view>({"all", "no-lamps", "indirect", "occlusion"});
};

/// As a scene file has it.
struct ParallaxBox {
  Position position{};
  Position half_size{};
  double yaw_degrees = 0;
};

struct CapturedProbe {
  /// Empty without a scene.
  std::string name{};
  Position position{};
  Saved saved{};
  bool inside_wall = false;
  std::optional<ParallaxBox> parallax{};
  /// Only if the job has no output.
  Texture cube{};
  /// Its files were there already, from the same level, place and options.
  bool kept = false;
};

struct LightmapOptions {
  /// Width and height, from 16 to 8192.
  int size = 512;
  LightContent content = LightContent::all;
  /// For occlusion: what is further away hides nothing. Unset is any distance.
  std::optional<double> occlusion_distance{};
  bool denoise = true;
  /// Makes new UVs even if the model's own second UVs are sound.
  bool new_uvs = false;
  /// With a density, the lightmap has as many pages of `size` as that takes. Unset fills one page.
  std::optional<double> texels_per_unit{};
};

struct Lightmap {
  /// Irradiance over π. Its pages lie one below the other.
  Image light{};
  /// The mean direction D of that light in the model's space, as (D + 1)/2.
  Image direction{};
  /// 0 if the model's own UVs were used.
  std::size_t charts = 0;
  /// For the model's own UVs, the mean over all surfaces.
  double texels_per_unit = 0;
  /// The share of the texels that lie on a surface.
  double coverage = 0;
  int pages = 1;
};

}  // namespace pbrbake
