#pragma once

#include <array>
#include <filesystem>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "pbrbake/context.h"
#include "pbrbake/material.h"
#include "pbrbake/names.h"

/// Checks PBR textures. docs/lint.md says how materials and settings are found, and docs/rules.md
/// what is checked.
namespace pbrbake {

enum class LintPreset { standard, strict, substance, unity };
template <>
struct Names<LintPreset> {
  static constexpr auto all =
      std::to_array<std::string_view>({"default", "strict", "substance", "unity"});
};

struct LintOptions {
  /// Replaces the settings' preset. Their thresholds still apply.
  std::optional<LintPreset> preset{};
  /// Findings that this file lists do not count unless they have grown. Unset is the settings'.
  std::optional<std::filesystem::path> baseline{};
  /// Records the findings here, and keeps what it holds about files that were not checked.
  std::optional<std::filesystem::path> write_baseline{};
  /// Gets a mended copy of each file whose faults are sure and small.
  std::optional<std::filesystem::path> fix_folder{};
  /// Gets a PNG for each map that has faulty texels, with the faults marked.
  std::optional<std::filesystem::path> overlay_folder{};
  /// Keeps the small pictures that an HTML report shows. They take some 30 kB a map.
  bool previews = false;
  /// Allows for wetness in every material, and not only in those that `wet_materials` marked.
  bool wet = false;
  /// A picture that was neither checked nor excluded is an error.
  bool require_checked = false;
};

enum class Severity { off, warning, error };
template <>
struct Names<Severity> {
  static constexpr auto all = std::to_array<std::string_view>({"off", "warning", "error"});
};

/// Only an open finding counts.
enum class Standing { open, waived, baselined, fixed };
template <>
struct Names<Standing> {
  static constexpr auto all =
      std::to_array<std::string_view>({"open", "waived", "baselined", "fixed"});
};

struct Finding {
  std::string rule{};
  Severity severity = Severity::warning;
  std::filesystem::path file{};
  /// The image, the material or the missing texture within `file`, if that is no picture.
  std::string part{};
  /// As in MapUse.
  std::string role{};
  std::string material{};
  /// The share of the used texels that are at fault, from 0 to 1.
  double fraction = 0;
  /// These two are in the values from 0 to 255 that an artist sees, where the rule is about such.
  double worst = 0;
  std::array<double, 2> allowed{};
  /// x and y of the worst texel, from the top left. Unset if the fault has no place.
  std::optional<std::array<int, 2>> at{};
  std::string message{};
  Standing standing = Standing::open;
  /// Of a waiver.
  std::string reason{};
  /// The picture that shows where it is, if one was written.
  std::filesystem::path overlay{};
  /// The settings that it goes by. Empty if there are none.
  std::filesystem::path settings{};
  /// Its place among the result's materials. A picture that several use is reported for the one
  /// where it is worst. Unset if it is about no material.
  std::optional<std::size_t> material_index{};
};

struct MapPreview;

/// What a file was taken for.
struct MapUse {
  std::filesystem::path file{};
  std::string part{};
  /// Such as "albedo" or "roughness:g".
  std::string role{};
  /// For an HTML report.
  std::shared_ptr<const MapPreview> preview{};
};

struct CheckedMaterial {
  std::string name{};
  /// "metallic", "specular", or "none" if it has no map of either.
  std::string workflow{};
  std::vector<MapUse> maps{};
  /// The file that describes it. Empty if it was found by names.
  std::filesystem::path file{};
  /// Of a glTF model: the texels a metre that half of its surface reaches.
  std::optional<double> texel_density{};
};

struct LintResult {
  std::vector<CheckedMaterial> materials{};
  std::vector<Finding> findings{};
  /// Files that are no material's map.
  std::vector<SkippedFile> skipped{};
  std::vector<SkippedFile> unreadable{};
  std::vector<std::filesystem::path> written{};
  /// Those that were read.
  std::vector<std::filesystem::path> baselines{};
  /// Those of `skipped` that nothing ties to a material. Reports for people only count them.
  std::set<std::filesystem::path> unrelated{};
};

/// A file that cannot be read is listed, and the rest are still checked. Throws Error for bad
/// options, settings or baselines, and if an output cannot be written.
[[nodiscard]] LintResult lint(const MaterialSources& sources, const LintOptions& options = {},
                              const Context& context = {});

/// The materials that `lint` would check, with the roles that their texels bear out. There are no
/// findings.
[[nodiscard]] LintResult find_materials(const MaterialSources& sources,
                                        const Context& context = {});

/// The number of open findings.
[[nodiscard]] int count_findings(const LintResult& result, Severity severity);

enum class ReportFormat { text, json, sarif, junit, html };
template <>
struct Names<ReportFormat> {
  static constexpr auto all =
      std::to_array<std::string_view>({"text", "json", "sarif", "junit", "html"});
};

[[nodiscard]] std::string lint_report(const LintResult& result, ReportFormat format);
/// Never replaces a file that the result is about.
void save_report(const std::filesystem::path& file, const LintResult& result, ReportFormat format,
                 const Context& context = {});
/// Each material with the role of each of its files, as text.
[[nodiscard]] std::string explain_files(const LintResult& result);
/// For each open error: its overlay, how to mend it, and a waiver to paste into the settings.
[[nodiscard]] std::string lint_advice(const LintResult& result);
/// "2 errors and 1 warning in 5 materials"
[[nodiscard]] std::string lint_summary(const LintResult& result);

[[nodiscard]] std::vector<std::string_view> lint_rules();
/// As Markdown: what a rule checks, why, how to mend it and when to waive it. "all" gives a page of
/// every rule. Throws Error for any other name.
[[nodiscard]] std::string explain_rule(std::string_view rule);

}  // namespace pbrbake
