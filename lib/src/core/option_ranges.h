#pragma once

#include <cmath>

#include "core/report.h"

/// The ranges of options that both a public function and a command's table refer to.
namespace pbrbake {

/// Both ends are allowed.
struct OptionRange {
  double least;
  double most = HUGE_VAL;
};

inline constexpr OptionRange zero_to_one = {0, 1};
inline constexpr OptionRange picture_sizes = {1, 8192};
inline constexpr OptionRange brdf_table_sizes = {1, 4096};
inline constexpr OptionRange light_counts = {0, 64};
inline constexpr OptionRange field_sizes = {8, 512};
inline constexpr OptionRange fields_of_view = {1, 170};
inline constexpr OptionRange aspect_ratios = {0.1, 10};
inline constexpr OptionRange preload_distances = {0, 1e9};
inline constexpr OptionRange rain_pattern_sizes = {16, 4096};
inline constexpr OptionRange cylinder_segments = {3, 1024};
inline constexpr OptionRange splash_counts = {0, 1e6};
inline constexpr OptionRange outline_vertices = {4, 16};
inline constexpr OptionRange aperture_sizes = {4, 4096};
inline constexpr OptionRange blade_counts = {3, 64};
inline constexpr OptionRange aperture_rotations = {-360, 360};
inline constexpr OptionRange rim_strengths = {0, 100};
inline constexpr OptionRange strand_sizes = {4, 4096};
inline constexpr OptionRange rdo_strengths = {0, 16};
inline constexpr OptionRange hair_counts = {1, 1024};

inline std::string to_text(OptionRange range) {
  return range.most == HUGE_VAL ? fmt::format("{} or more", range.least)
                                : fmt::format("from {} to {}", range.least, range.most);
}

/// In these two, `name` is a format of a message, such as "<size>".
inline void check_range(std::string_view name, double value, OptionRange range) {
  if (!(value >= range.least && value <= range.most))
    fail(Fault::bad_option, "{} is {}, but must be {}", format_marked(name), value, to_text(range));
}

inline void check_cutoff(std::string_view name, double cutoff) {
  if (!(cutoff > 0 && cutoff <= 1)) {
    fail(Fault::bad_option, "{} is {}, but must be above 0 and at most 1", format_marked(name),
         cutoff);
  }
}

}  // namespace pbrbake
