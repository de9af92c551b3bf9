#pragma once

#include <map>

#include "pbrbake/encode.h"
#include "pbrbake/material.h"

/// Commands that rewrite whole materials. docs/materials.md has their formulas.
namespace pbrbake {

struct BakedMaterials {
  /// The names of those that were written.
  std::vector<std::string> materials{};
  std::vector<std::filesystem::path> written{};
  /// Files whose role is unknown. They are not copied.
  std::vector<SkippedFile> skipped{};
  /// Files that cannot be read, and materials that lack what was asked of them.
  std::vector<SkippedFile> failed{};
  /// Only if there is no output. A preview's picture has no name. A map is named by its roles, as
  /// in "albedo" or "normal+smoothness", after its material and a slash if there are several.
  std::map<std::string, Texture> textures{};
  /// As in Saved, for all maps together.
  std::size_t packed_bytes = 0;
};

/// Maps with the roles "wetness", "porosity" and "puddles" may be among the sources.
struct WetOptions {
  /// From 0 for dry to 1, times the map of wetness.
  double level = 1;
  /// From 0 to 1: how much water may stand where the height map is low.
  double flood = 0;
};

/// Writes each material into `folder` as it looks when wet, in the files, workflow and packing that
/// it came in. If any fails, nothing is written. Throws Error for options out of range, and if an
/// output cannot be written.
[[nodiscard]] BakedMaterials wet_materials(const MaterialSources& sources,
                                           const std::filesystem::path& folder,
                                           const WetOptions& options, const Context& context = {});

enum class Workflow { metallic, specular };
template <>
struct Names<Workflow> {
  static constexpr auto all = std::to_array<std::string_view>({"metallic", "specular"});
};

/// What the values of a map of gloss mean.
enum class Gloss {
  roughness,   ///< GGX's perceptual roughness.
  smoothness,  ///< One less that.
  blinn,       ///< The smoothness s of a Blinn power 2^(10s + 1).
};
template <>
struct Names<Gloss> {
  static constexpr auto all = std::to_array<std::string_view>({"roughness", "smoothness", "blinn"});
};

enum class MapPacking {
  none,            ///< A file for each map.
  normal_alpha,    ///< Smoothness in the normal map's alpha.
  specular_alpha,  ///< Smoothness in the specular map's alpha.
  orm,             ///< Occlusion, roughness and metallic.
  mask_map,        ///< Unity's: metallic, occlusion, white, and smoothness in alpha.
};
template <>
struct Names<MapPacking> {
  static constexpr auto all =
      std::to_array<std::string_view>({"none", "normal-alpha", "specular-alpha", "orm", "maskmap"});
};

enum class GpuContainer { dds, ktx2 };
template <>
struct Names<GpuContainer> {
  static constexpr auto all = std::to_array<std::string_view>({"dds", "ktx2"});
};

/// What is unset stays as it is, unless another option needs it changed.
struct MaterialOptions {
  std::optional<Workflow> workflow{};
  /// The input's smoothness is Blinn's. Unless `gloss` says otherwise, it becomes GGX's.
  bool from_blinn = false;
  std::optional<Gloss> gloss{};
  std::optional<MapPacking> packing{};
  bool flip_green = false;
  /// Writes mip chains in this container instead of pictures.
  std::optional<GpuContainer> mips{};
  /// In the mips, the spread of the normals lowers smoothness.
  bool toksvig = true;
  /// Of the mips. An unset format suits each map.
  EncodeOptions encoding{};
  /// Guides that choice.
  std::optional<Target> target{};
};

/// Writes each material into `folder`, converted. Fails and throws as `wet_materials` does.
[[nodiscard]] BakedMaterials convert_materials(const MaterialSources& sources,
                                               const std::filesystem::path& folder,
                                               const MaterialOptions& options,
                                               const Context& context = {});

}  // namespace pbrbake
