#include <fmt/ranges.h>

#include "jobs/describe.h"
#include "material/calibration.h"
#include "material/copies.h"
#include "pbrbake/calibrate.h"
#include "sphere/statistics.h"

namespace pbrbake {
namespace {

struct CalibrateJob {
  Input photo{};
  std::filesystem::path output{};
  CalibrateOptions options{};
};

/// A straight line through the greys misses by less than this unless the camera has bent them.
constexpr double most_grey_error = 4;

void warn_of_doubts(const Calibration& calibration, const Context& context) {
  std::vector<std::string_view> clipped;
  for (const ChartPatch& patch : calibration.patches) {
    if (patch.clipped) clipped.push_back(patch.name);
    if (patch.obscured)
      warn(context, "patch-covered", "{} looks covered, and is left out of the fit", patch.name);
  }
  if (!clipped.empty()) {
    warn(context, "patch-clipped", "clipped, and left out of the fit: {}",
         fmt::join(clipped, ", "));
  }
  const ChartPatch worst = std::ranges::max(
      std::span(calibration.patches).last(macbeth_columns), {}, [](const ChartPatch& patch) {
        return patch.clipped || patch.obscured ? 0 : patch.error_after;
      });
  if (worst.error_after > most_grey_error) {
    warn(context, "poor-calibration",
         "{} is still {:.1f} off, so the photograph has a tone curve, or the chart is covered or "
         "unevenly lit.\nA RAW file has no curve.",
         worst.name, worst.error_after);
  }
}

struct Photograph {
  /// As it is stored, but upright. Only these show what is clipped.
  Image codes{};
  Image light{};
  /// Its depth.
  Raster like{};
};

/// A gain map is a tone curve of its own, and is left out.
Photograph as_photograph(Decoded decoded, const Context& context) {
  decoded.tags.gain_map.reset();
  turn_upright(decoded, context);
  Photograph photo{.like = raster_like(decoded)};
  photo.like.tags = {};
  if (const Record& record = decoded.tags.record;
      record && (record->transfer || record->range_scale != 1))
    photo.like.depth = Raster::Depth::floats;
  if (photo.like.depth != Raster::Depth::floats) photo.codes = decoded.levels.front();
  const Wanted wanted{{.usage = Usage::colour, .detect_layout = false, .keep_alpha = true}};
  photo.light = std::move(interpret(std::move(decoded), wanted, context).texture.levels.front());
  return photo;
}

Fields fields(CalibrateJob& job) {
  const auto set_corners = [&job](const Value& value) {
    const auto& numbers = std::get<std::vector<double>>(value);
    if (numbers.size() != 8) fail(Fault::bad_option, "eight numbers: x,y of each of four corners");
    auto& corners = job.options.corners.emplace();
    for (std::size_t i = 0; i < numbers.size(); ++i) corners.at(i / 2).at(i % 2) = numbers[i];
  };
  return {
      field("photo FILE", job.photo, "Any picture, camera RAW too").needed(),
      output_field(job.output, {".png", ".jpg", ".jpeg", ".tga", ".tif", ".tiff", ".exr", ".hdr"}),
      field("--corners X,Y,X,Y,X,Y,X,Y", ValueKind::numbers, "The chart's corners, going round it",
            set_corners)
          .by_default("found"),
      field("--matrix", job.options.matrix, "Also fit a colour matrix, on all 24 patches"),
      field("--samples FILE", job.options.samples, "Also write a picture of where it sampled")
          .as(PathRole::output_file)};
}

Summary summarise(CalibrateJob& job, const Context& context) {
  const Calibration fit = calibrate(job.photo, job.output, job.options, context);
  Summary summary = wrote({job.output});
  summary.textures[""] = fit.albedo;
  if (job.options.samples) summary.json["files"].push_back(*job.options.samples);
  summary.json.update({{"exposure", fit.exposure}, {"black", fit.black}, {"matrix", fit.matrix}});
  std::string& text = summary.output;
  text = fmt::format("{:<16}{:>14}{:>8}\n", "patch", "dE2000 before", "after");
  std::array<double, 3> sums{};
  for (const ChartPatch& patch : fit.patches) {
    text += fmt::format("{:<16}{:>14.2f}{:>8.2f}{}\n", patch.name, patch.error_before,
                        patch.error_after,
                        patch.clipped    ? "  clipped, left out"
                        : patch.obscured ? "  covered, left out"
                                         : "");
    summary.json["patches"].push_back({{"name", patch.name},
                                       {"centre", patch.centre},
                                       {"measured", patch.measured},
                                       {"clipped", patch.clipped},
                                       {"obscured", patch.obscured},
                                       {"delta_e_before", patch.error_before},
                                       {"delta_e_after", patch.error_after}});
    if (!patch.clipped && !patch.obscured)
      sums = {sums[0] + 1, sums[1] + patch.error_before, sums[2] + patch.error_after};
  }
  text += fmt::format("{:<16}{:>14.2f}{:>8.2f}\n\nexposure {:8.4f}\nblack    {:8.4f}\n", "mean",
                      sums[1] / sums[0], sums[2] / sums[0], fmt::join(fit.exposure, " "),
                      fmt::join(fit.black, " "));
  for (std::size_t row = 0; row < 3 && job.options.matrix; ++row) {
    text +=
        fmt::format("{:<9}{:8.4f}\n", row == 0 ? "matrix" : "", fmt::join(fit.matrix.at(row), " "));
  }
  return summary;
}

}  // namespace

Calibration calibrate(const Input& photograph, const fs::path& output,
                      const CalibrateOptions& options, const Context& context) {
  const std::string container = output.empty() ? "exr" : raster_container(output);
  const std::string samples_container = options.samples ? raster_container(*options.samples) : "";
  if (options.samples && full_path(*options.samples) == full_path(output))
    fail(Fault::output_clash, "<samples> and <output> name the same file");
  if (!output.empty()) check_replaceable(output, {photograph.name()});
  const Context named = naming(photograph, context);
  Photograph photo = as_photograph(decode(photograph, {.salvage = true}, context), context);
  const Image& image = photo.light;
  Raster& like = photo.like;
  Homography place;
  Calibration calibration = locating(in_file(photograph.name()), [&] {
    place = options.corners ? macbeth_chart_within(image, *options.corners)
                            : find_macbeth_chart(image, context);
    const Image* codes = like.depth == Raster::Depth::floats ? nullptr : &photo.codes;
    return fit_macbeth_chart(image, place, codes, options.matrix);
  });
  warn_of_doubts(calibration, named);

  Image albedo = calibrated(image, calibration, context);
  like.container = container;
  like.multiplies = true;
  std::vector<std::pair<fs::path, Raster>> rasters;
  if (!output.empty()) rasters.emplace_back(output, to_raster(albedo, true, like, context));
  if (const double lost = share_above(Shape::flat, albedo, splat(1), context);
      lost > 1e-4 && !output.empty() && rasters[0].second.depth != Raster::Depth::floats) {
    warn(context, "light-clipped",
         "{}: {:.3g} % of the light lies above an albedo of 1, and is clipped.\nAn .exr would keep "
         "it.",
         output, 100 * lost);
  }
  if (options.samples) {
    rasters.emplace_back(*options.samples,
                         to_raster(with_samples_drawn(image, place, calibration), true,
                                   {.container = samples_container}, context));
  }
  if (output.empty()) calibration.albedo.levels.push_back(std::move(albedo));
  OutputFiles files({photograph.name()}, context);
  stage_rasters(files, rasters, context);
  files.commit();
  return calibration;
}

Definition define_calibrate() {
  return define<CalibrateJob>(
      {"calibrate", "Turn a photograph with a Macbeth chart into albedo",
       "pbrbake calibrate photo.png -o albedo.png\n"
       "pbrbake calibrate photo.png -o albedo.exr --matrix --samples where.png"},
      {fields, summarise});
}

}  // namespace pbrbake
