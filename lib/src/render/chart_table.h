#pragma once

#include <array>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "pbrbake/context.h"

namespace pbrbake {

using Linear = std::array<double, 3>;

struct Measured {
  std::string name;
  std::string group;
  Linear linear{};
  /// F0 only, and only where an index of refraction is known.
  std::optional<Linear> under_water{};
  std::vector<std::string> sources{};
};

/// The materials that the charts show. docs/charts.md has the format.
struct ChartTable {
  std::vector<Measured> albedo;
  std::vector<Measured> specular;
};

/// Unset reads the built-in table. Throws Error that names the file and the line.
[[nodiscard]] ChartTable read_chart_table(const std::optional<std::filesystem::path>& file,
                                          const Context& context);

}  // namespace pbrbake
