#pragma once

#include "pbrbake/bake_material.h"
#include "pbrbake/brdf_table.h"
#include "pbrbake/lint.h"

/// Pictures and pages of materials. docs/preview.md says what they show.
namespace pbrbake {

/// `model` is the mesh of a glTF file, with all its materials.
enum class PreviewShape { sphere, cube, plane, model };
template <>
struct Names<PreviewShape> {
  static constexpr auto all = std::to_array<std::string_view>({"sphere", "cube", "plane", "model"});
};

/// In the order of the PBR_VIEW_ constants of shaders_ref.
enum class ViewMode {
  lit,
  albedo,
  specular,
  smoothness,
  tangent_normals,
  world_normals,
  lighting,
  reflection,
  albedo_range,
  specular_range
};
template <>
struct Names<ViewMode> {
  static constexpr auto all = std::to_array<std::string_view>(
      {"lit", "albedo", "specular", "smoothness", "tangent-normals", "world-normals", "lighting",
       "reflection", "albedo-range", "specular-range"});
};

/// Where something is, seen from the object. With both at 0, it is towards −Z.
struct Bearing {
  double yaw_degrees = 0;    ///< Towards +X.
  double pitch_degrees = 0;  ///< Towards +Y, up to 90.
};

/// A page starts with these, and lets its reader change most of them.
struct PreviewOptions {
  /// Panoramas, cubes, baked cubes, or the names "studio", "daylight" and "dusk". A picture takes
  /// one. Empty is the studio.
  Inputs environments{};
  /// Unset is that of the first environment if it is a baked cube, and otherwise GGX.
  std::optional<Brdf> brdf{};
  /// Unset is the model if the source is one glTF file, and otherwise the sphere.
  std::optional<PreviewShape> shape{};
  ViewMode view = ViewMode::lit;
  /// Pixels along the side of each object's square. 0 is 768 for one, and less for more.
  int size = 0;
  /// How often the maps repeat.
  double tiles = 1;
  /// Larger maps are averaged down.
  int texture_size = 2048;
  /// Unset suits the shape.
  std::optional<Bearing> camera_angle{};
  /// Scales each environment to a mean luminance of 1.
  bool auto_exposure = true;
  double exposure_stops = 0;
  /// The area light's intensity. Unset is 1 for materials, and 0 for a row of spheres.
  std::optional<double> light{};
  Bearing light_angle{40, 35};
  /// From 0 for a point to 1.
  double light_size = 0.3;
  WetOptions wet{.level = 0};
  /// Replaces the preset of the settings that the range views go by.
  std::optional<LintPreset> preset{};
  /// From 0 to 1: ripples on standing water. A picture shows them at the time 0.
  double rain = 0;
};

/// Writes a .png picture or an .html page of each material. With no source, or one that is an
/// environment, it shows a row of spheres, one for each level of the cube. If a material cannot be
/// read, nothing is written. Throws Error for options out of range, for an environment that cannot
/// be read, and if the output cannot be written.
[[nodiscard]] BakedMaterials write_preview(const MaterialSources& sources,
                                           const std::filesystem::path& file,
                                           const PreviewOptions& options,
                                           const Context& context = {});

}  // namespace pbrbake
