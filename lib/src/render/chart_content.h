#pragma once

#include "lint/rule.h"
#include "pbrbake/chart.h"
#include "project/limits.h"
#include "render/canvas.h"
#include "render/chart_table.h"

namespace pbrbake {

struct Swatch {
  Rgb8 code{};
  Linear linear{};
  /// Its place in the chart's picture.
  Box box{};

  [[nodiscard]] std::string hex() const;
};

struct ChartEntry {
  std::string name;
  std::string group;
  Swatch value;
  std::optional<Swatch> under_water{};
  /// Indices of the chart's sources.
  std::vector<std::size_t> sources{};
  /// Its code on the scale: that of its luminance or its brightest channel, as lint measures it.
  double place = 0;
  /// Lint would report this value.
  bool out_of_range = false;
  std::optional<double> blinn_power{};
  /// Set for a step of either chart of gloss.
  std::optional<double> ggx_roughness{};
  /// Real finishes that have about that roughness.
  std::vector<std::string> finishes{};
};

/// A stretch of the scale. Both ends are within it.
struct Band {
  std::string name;
  double first;
  double last;
  Mark fault = Mark::none;
  /// It lies over others, so it is drawn below them.
  bool overlaps = false;
};

/// What a chart says, apart from how it looks. Entries of one group are together.
struct ChartContent {
  Chart chart;
  std::string title;
  std::vector<std::string> advice;
  std::vector<Band> bands{};
  std::vector<ChartEntry> entries{};
  std::vector<std::string> sources{};

  /// Its values are data, in even steps, and it shows them on spheres.
  [[nodiscard]] bool is_gloss() const {
    return chart == Chart::smoothness || chart == Chart::roughness;
  }
};

/// Not for Chart::all.
[[nodiscard]] ChartContent chart_content(Chart chart, const ChartTable& table,
                                         const Limits& limits);

}  // namespace pbrbake
