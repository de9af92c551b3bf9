#pragma once

#include "pbrbake/calibrate.h"
#include "pbrbake/chart.h"
#include "pbrbake/preview.h"
#include "pbrbake/shading.h"

/// The jobs for materials: see jobs.h. A source path `-` stands for a list on standard input.
namespace pbrbake {

struct LintJob {
  MaterialSources sources{};
  LintOptions options{};
  /// The report's file.
  std::optional<std::filesystem::path> output{};
  /// Unset goes by the extension of `output`.
  std::optional<ReportFormat> report{};
};
LintResult run(LintJob job, const Context& context = {});

struct WetJob {
  MaterialSources sources{};
  std::filesystem::path output{};
  WetOptions options{};
};
BakedMaterials run(WetJob job, const Context& context = {});

struct MaterialJob {
  MaterialSources sources{};
  std::filesystem::path output{};
  MaterialOptions options{};
};
BakedMaterials run(MaterialJob job, const Context& context = {});

struct PreviewJob {
  MaterialSources sources{};
  std::filesystem::path output{};
  PreviewOptions options{.prefers_model = true};
};
BakedMaterials run(PreviewJob job, const Context& context = {});

struct CalibrateJob {
  Input photo{};
  std::filesystem::path output{};
  CalibrateOptions options{};
};
Calibration run(CalibrateJob job, const Context& context = {});

struct ChartJob {
  Chart chart = Chart::all;
  std::filesystem::path output{};
  ChartOptions options{};
};
/// Returns the files written.
std::vector<std::filesystem::path> run(ChartJob job, const Context& context = {});

/// Set exactly one of the first five.
struct PowerJob {
  std::optional<double> smoothness{};
  std::optional<double> blinn{};
  std::optional<double> phong{};
  std::optional<double> roughness{};
  std::optional<double> alpha{};
  bool fit = false;
  GlossRange range{};
};
struct PowerResult {
  /// Clamped to 0..1. `clamped` says whether that changed it.
  double smoothness = 0;
  bool clamped = false;
  double blinn = 0;
  double phong = 0;
  double roughness = 0;
  double alpha = 0;
};
PowerResult run(PowerJob job, const Context& context = {});

/// `ior` and `extinction` are each one number, or three for red, green and blue.
struct F0Job {
  std::vector<double> ior{};
  std::vector<double> extinction = {0};
  double outside_ior = air_ior;
};
/// Returns the linear reflectance of each channel.
std::vector<double> run(F0Job job, const Context& context = {});

}  // namespace pbrbake
