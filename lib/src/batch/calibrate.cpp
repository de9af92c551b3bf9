#include <fmt/format.h>

#include "core/report.h"
#include "material/calibration.h"
#include "material/copies.h"
#include "sphere/statistics.h"

namespace pbrbake {
namespace {

namespace fs = std::filesystem;

/// A straight line through the greys misses by less than this unless the camera has bent them.
constexpr double most_grey_error = 4;

void warn_of_doubts(const Calibration& calibration, const Context& context) {
  std::vector<std::string_view> clipped;
  for (const ChartPatch& patch : calibration.patches) {
    if (patch.clipped) clipped.push_back(patch.name);
    if (patch.obscured) warn(context, "{} looks covered, and is left out of the fit", patch.name);
  }
  if (!clipped.empty())
    warn(context, "clipped, and left out of the fit: {}", fmt::join(clipped, ", "));
  const ChartPatch worst = std::ranges::max(
      std::span(calibration.patches).last(chart_columns), {}, [](const ChartPatch& patch) {
        return patch.clipped || patch.obscured ? 0 : patch.error_after;
      });
  if (worst.error_after > most_grey_error) {
    warn(context,
         "{} is still {:.1f} off, so the photograph has a tone curve, or the chart is covered or "
         "unevenly "
         "lit.\nA RAW file has no curve.",
         worst.name, worst.error_after);
  }
}

}  // namespace

Calibration calibrate(const fs::path& photograph, const fs::path& output,
                      const CalibrateOptions& options, const Context& context) {
  const std::string container = raster_container(output);
  const std::string samples_container = options.samples ? raster_container(*options.samples) : "";
  if (options.samples && full_path(*options.samples) == full_path(output))
    fail("--samples and -o name the same file");
  check_replaceable(output, {photograph});
  const Context named = naming(photograph, context);
  Raster like;
  Image image;
  Homography place;
  Calibration calibration;
  try {
    like = read_raster(photograph, Usage::colour, named);
    image = to_image(like, true, context);
    like.memory.reset();
    for (float& value : image.values()) value = std::isfinite(value) ? value : 0;
    place = options.corners ? chart_within(image, *options.corners) : find_chart(image, context);
    calibration = fit_chart(image, place, like.depth != Raster::Depth::floats, options.matrix);
  } catch (const Error& error) {
    fail("{}: {}", photograph.string(), error.what());
  }
  warn_of_doubts(calibration, named);

  const Image albedo = calibrated(image, calibration, context);
  like.container = container;
  std::vector<std::pair<fs::path, Raster>> rasters = {
      {output, to_raster(albedo, true, like, context)}};
  if (const double lost = share_above(Shape::flat, albedo, splat(1), context);
      lost > 1e-4 && rasters[0].second.depth != Raster::Depth::floats) {
    warn(context,
         "{}: {:.3g} % of the light lies above an albedo of 1, and is clipped. An .exr would keep "
         "it.",
         output.string(), 100 * lost);
  }
  if (options.samples) {
    rasters.emplace_back(*options.samples,
                         to_raster(with_samples_drawn(image, place, calibration), true,
                                   {.container = samples_container}, context));
  }
  OutputFiles files({photograph}, context);
  stage_rasters(files, rasters, context);
  files.commit();
  return calibration;
}

}  // namespace pbrbake
