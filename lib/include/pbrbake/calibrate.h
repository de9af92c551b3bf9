#pragma once

#include <array>
#include <filesystem>
#include <optional>
#include <string_view>
#include <vector>

#include "pbrbake/input.h"

namespace pbrbake {

struct CalibrateOptions {
  /// x and y from the top left, going round the chart from any corner: the corners of the chart, or
  /// the centres of its corner patches. Unset searches the photograph.
  std::optional<std::array<std::array<double, 2>, 4>> corners{};
  /// Also fits a colour matrix, on all patches.
  bool matrix = false;
  /// Gets the photograph with the sampled squares drawn on it.
  std::optional<std::filesystem::path> samples{};
};

struct ChartPatch {
  std::string_view name{};
  std::array<double, 2> centre{};
  /// Linear RGB.
  std::array<double, 3> measured{};
  /// It is at an end of the file's range, and was left out of the fit.
  bool clipped = false;
  /// It is far from what the other patches predict, as under a thumb or a glint, and was left out.
  bool obscured = false;
  /// CIEDE2000 from the chart's published colour.
  double error_before = 0;
  double error_after = 0;
};

/// albedo = matrix·((photograph − black)/exposure), in linear RGB.
struct Calibration {
  std::array<double, 3> exposure{};
  std::array<double, 3> black{};
  /// By rows.
  std::array<std::array<double, 3>, 3> matrix = {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
  /// Row by row, from dark skin to black.
  std::vector<ChartPatch> patches{};
  /// Only if there is no output.
  Texture albedo{};
};

/// Turns a photograph with a Macbeth chart in it into albedo. `output` is .png, .jpg, .tga, .tif,
/// .exr or .hdr, as near to the photograph's depth as that allows. Throws Error if no whole chart
/// is found, or if too many of its greys are clipped.
[[nodiscard]] Calibration calibrate(const Input& photograph, const std::filesystem::path& output,
                                    const CalibrateOptions& options = {},
                                    const Context& context = {});

}  // namespace pbrbake
