#pragma once

#include <array>
#include <string_view>

#include "pbrbake/lint.h"

namespace pbrbake {

/// The numbers that rules go by. Each rule's text says what its own mean. Those of the warnings lie
/// between what sound and spoiled copies of published materials measure: see docs/lint.md.
struct Limits {
  double error_share = 0.05;
  double warning_share = 0.005;
  double albedo_min = 32;
  double albedo_max = 243;
  double metal_min = 186;
  double metal_albedo_max = 32;
  double specular_min = 39;
  double specular_max = 80;
  double contrast_max = 60;        // Nearest sound value: 55
  double local_contrast_max = 30;  // Nearest sound value: 16
  double hues_max = 6;             // Nearest sound value: 1
  double shadow_share = 0.1;       // Nearest sound value: 0.023
  double tint_max = 12;
  double tint_share = 0.1;            // Nearest sound value: 0
  double grey_metallic_share = 0.15;  // Nearest sound value: 0.036
  double smoothness_spread_min = 3;   // Nearest sound value: 46
  double clipped_share = 0.1;         // Nearest sound value: 0.052
  double bumpy_share = 0.1;           // Nearest sound value: 0.014
  double normal_length_error = 0.1;
  double normal_length_share = 0.15;  // Nearest sound value: 0.016
  double curl_max = 0.05;             // Nearest sound value: −0.1
  double density_ratio_max = 3;
  double gutter_min = 4;
  double gutter_share = 0.2;  // Nearest sound value: 0.14
  /// In codes. It lets black reach `albedo_min`.
  double fix_move_max = 40;

  bool metal_by_luminance = false;
  /// For a non-metal that has not been measured: F0 = 0.04.
  double usual_specular = 56.33;
};

/// F0 = 0.17, which diamond has.
inline constexpr double gemstone_max = 115;

struct Threshold {
  std::string_view key;
  double Limits::* value;
  double most;
};

inline constexpr auto thresholds = std::to_array<Threshold>({
    {"error_share", &Limits::error_share, 1},
    {"warning_share", &Limits::warning_share, 1},
    {"albedo_min", &Limits::albedo_min, 255},
    {"albedo_max", &Limits::albedo_max, 255},
    {"metal_min", &Limits::metal_min, 255},
    {"metal_albedo_max", &Limits::metal_albedo_max, 255},
    {"specular_min", &Limits::specular_min, 255},
    {"specular_max", &Limits::specular_max, 255},
    {"contrast_max", &Limits::contrast_max, 100},
    {"local_contrast_max", &Limits::local_contrast_max, 100},
    {"hues_max", &Limits::hues_max, 12},
    {"shadow_share", &Limits::shadow_share, 1},
    {"tint_max", &Limits::tint_max, 255},
    {"tint_share", &Limits::tint_share, 1},
    {"grey_metallic_share", &Limits::grey_metallic_share, 1},
    {"smoothness_spread_min", &Limits::smoothness_spread_min, 255},
    {"clipped_share", &Limits::clipped_share, 1},
    {"bumpy_share", &Limits::bumpy_share, 1},
    {"normal_length_error", &Limits::normal_length_error, 1},
    {"normal_length_share", &Limits::normal_length_share, 1},
    {"curl_max", &Limits::curl_max, 1},
    {"density_ratio_max", &Limits::density_ratio_max, 1000},
    {"gutter_min", &Limits::gutter_min, 256},
    {"gutter_share", &Limits::gutter_share, 1},
    {"fix_move_max", &Limits::fix_move_max, 255},
});

inline Limits limits_of(LintPreset preset) {
  switch (preset) {
    case LintPreset::strict:
      return {
          .specular_min = 43, .specular_max = 65, .metal_by_luminance = true, .usual_specular = 59};
    case LintPreset::substance:
      return {.albedo_min = 30, .metal_min = 180};
    case LintPreset::unity:
      return {.albedo_min = 50, .fix_move_max = 58};
    default:
      return {};
  }
}

}  // namespace pbrbake
