#pragma once

#include <fmt/core.h>
#include <functional>
#include <span>

#include "core/colour.h"
#include "lint/classified_material.h"
#include "project/settings.h"

namespace pbrbake {

/// How an overlay shows a fault.
enum class Mark : std::uint8_t { none, too_dark, too_bright, other, dark_metal };

/// What a rule found in one map.
struct Verdict {
  const MapView* view = nullptr;
  /// For a graded rule, `fraction` decides instead.
  bool fires = false;
  double fraction = 0;
  double worst = 0;
  std::array<double, 2> allowed{};
  std::optional<std::array<int, 2>> at{};
  std::string message{};

  /// The map has texels, but they are as good as one colour.
  bool flat = false;
  /// A map on whose role it rests, and whose role is not sure.
  const MapView* doubted = nullptr;
  /// Set if it counts only where the project's normal maps have green down, or only where not.
  std::optional<bool> if_green_down{};

  Mark mark = Mark::other;
  /// A plane of any size that is not 0 at each fault. Unset if the fault is the whole map's.
  std::function<Plane()> faults{};
  /// Unset unless `--fix` can mend it: changes a copy of the map's raster so that it passes.
  std::function<void(const Raster&)> mend{};
};

using Verdicts = std::vector<Verdict>;

/// In the texts, `{key}` stands for a threshold.
struct Rule {
  std::string_view name;
  /// A rule whose severity is `error` is graded: it gives an error above `error_share` of the
  /// texels, and a warning above `warning_share`.
  Severity severity;
  /// Null for a rule that is about no material.
  Verdicts (*check)(const ClassifiedMaterial&);
  std::string_view checks;
  std::string_view why;
  std::string_view mend;
  std::string_view waive;
};

/// In the order in which their faults are best mended.
extern const std::span<const Rule> range_rules;
extern const std::span<const Rule> albedo_rules;
extern const std::span<const Rule> map_rules;
extern const std::span<const Rule> normal_rules;
extern const std::span<const Rule> uv_rules;
extern const std::span<const Rule> file_rules;
extern const std::span<const Rule> budget_rules;

[[nodiscard]] const std::vector<Rule>& all_rules();
/// The verdicts of each of `all_rules`. They refer to the surface.
[[nodiscard]] std::vector<Verdicts> check_all(const ClassifiedMaterial& surface);
/// Throws Error, listing the rules, if there is none of that name.
[[nodiscard]] const Rule& rule_named(std::string_view name);
/// One of a rule's texts, with the default thresholds.
[[nodiscard]] std::string with_thresholds(std::string_view text);

/// Counts faults and keeps the first of the worst.
struct Tally {
  std::size_t faults = 0;
  std::size_t texels = 0;
  float badness = -HUGE_VALF;
  float value = 0;
  std::array<int, 2> at{};
  /// Set for a sample, whose faults are few enough to keep. It lies over `places_over`.
  std::optional<Plane> places{};
  Size places_over{};

  /// For a sample of the size `sample`, whose texels are named by their places on `grid`.
  static Tally of_sample(Size sample, Size grid) {
    return {.places = Plane(sample), .places_over = grid};
  }

  void add_fault(float how_bad, float what, int x, int y) {
    ++faults;
    if (places) {
      const auto [width, height] = places->size();
      places->row(nearest_index(y, places_over.height,
                                height))[nearest_index(x, places_over.width, width)] = 1;
    }
    if (how_bad > badness)
      std::tie(badness, value, at) = std::tuple(how_bad, what, std::array{x, y});
  }
  void add(const Tally& later) {
    faults += later.faults;
    texels += later.texels;
    if (later.badness > badness)
      std::tie(badness, value, at) = std::tie(later.badness, later.value, later.at);
  }

  /// With the share and the worst place, which was found on `grid`.
  [[nodiscard]] Verdict verdict(const MapView& view, Size grid) const {
    const double share = static_cast<double>(faults) / std::max(static_cast<double>(texels), 1.0);
    Verdict result{.view = &view, .fraction = share, .worst = value};
    if (places) result.faults = [plane = *places] { return Plane(plane); };
    if (view.raster) {
      result.at = {nearest_index(at[0], grid.width, view.size().width),
                   nearest_index(at[1], grid.height, view.size().height)};
    }
    return result;
  }
};

inline Tally sum_of(std::span<const Tally> rows) {
  Tally all;
  for (const Tally& row : rows) all.add(row);
  return all;
}

/// Calls `judge(y, values, tally)` on each row of a map, in parallel.
template <typename Judge>
Verdict tally_rows(const MapView& view, Size grid, const Context& context, Judge judge) {
  std::vector<Tally> rows(grid.height);
  view.for_each_row(grid, context, [&](int y, std::span<const Float4> values) {
    Tally tally;
    judge(y, values, tally);
    rows[y] = tally;
  });
  return sum_of(rows).verdict(view, grid);
}

/// A grid of at most this many texels a side, for rules that need only a sample.
inline Size sample_grid(Size size, int most) {
  return {std::min(size.width, most), std::min(size.height, most)};
}

/// The sRGB value that an artist sees, to one decimal.
inline double artist_code(double linear) {
  return std::round(2550 * srgb_encode(linear)) / 10;
}

inline std::string percent(double share) {
  return share > 0.9995 ? "100 %" : fmt::format("{:.3g} %", 100 * share);
}

/// With at least three digits, as in 0.125, 12.5 and 1250.
inline std::string three_digits(double value) {
  return value < 100 ? fmt::format("{:.3g}", value) : fmt::format("{:.0f}", value);
}

/// " at (3, 4)", or nothing.
inline std::string place_of(const Verdict& verdict) {
  return verdict.at ? fmt::format(" at ({}, {})", (*verdict.at)[0], (*verdict.at)[1]) : "";
}

/// A verdict's severity under these settings, or `off` if it is not a finding.
inline Severity severity_of(const Rule& rule, const Verdict& verdict, const Settings& settings) {
  const auto chosen = settings.severities.find(rule.name);
  // A flat colour is often a pupil, a hole or a placeholder.
  const Severity usual =
      verdict.view->map->source.has_texels() && !verdict.flat ? rule.severity : Severity::warning;
  const Severity most = std::min(chosen == settings.severities.end() ? usual : chosen->second,
                                 verdict.doubted == nullptr ? Severity::error : Severity::warning);
  if (rule.severity != Severity::error) return verdict.fires ? most : Severity::off;
  if (verdict.fraction > settings.limits.error_share) return most;
  return verdict.fraction > settings.limits.warning_share ? std::min(most, Severity::warning)
                                                          : Severity::off;
}

/// A waiver may name the map's file or its material's. Null if there is none.
inline const Waiver* waiver_of(const Rule& rule, const Verdict& verdict, const Material& material,
                               const Settings& settings) {
  const Waiver* waiver = settings.waiver_for(verdict.view->map->source.file, rule.name);
  return waiver != nullptr || material.model_files.empty()
             ? waiver
             : settings.waiver_for(material.model_files.front(), rule.name);
}

}  // namespace pbrbake
