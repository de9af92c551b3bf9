#pragma once

#include "pbrbake/lint.h"

/// Reference charts for artists. docs/charts.md has the formats.
namespace pbrbake {

enum class Chart { all, albedo, specular, smoothness, roughness };
template <>
struct Names<Chart> {
  static constexpr auto all =
      std::to_array<std::string_view>({"all", "albedo", "specular", "smoothness", "roughness"});
};

struct ChartOptions {
  /// The materials. Unset is charts/materials.toml, which is built in.
  std::optional<std::filesystem::path> table{};
  /// The ranges. Unset takes the nearest pbrbake.toml in or above the current folder.
  std::optional<std::filesystem::path> settings{};
  /// Replaces the settings' preset.
  std::optional<LintPreset> preset{};
  /// What lights the spheres, as in PreviewOptions.
  std::filesystem::path environment = "studio";
};

/// Writes each chart into `folder` as .png, .json, .gpl and .ase, and returns those files. Throws
/// Error, naming the file and the line, for a wrong table or wrong settings.
std::vector<std::filesystem::path> write_charts(Chart chart, const std::filesystem::path& folder,
                                                const ChartOptions& options,
                                                const Context& context = {});

}  // namespace pbrbake
