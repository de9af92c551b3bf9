#include "command.h"

namespace pbrbake::cli {

const std::vector<Maker>& command_makers() {
  static const std::vector<Maker> makers = {
      make_prefilter,     make_irradiance,   make_brdf_table,
      make_convert,       make_compress,     make_info,
      make_compare,       make_lint,         make_wet,
      make_material,      make_calibrate,    make_sky,
      make_grade,         make_chart,        make_preview,
      make_probe_weights, make_probe_mix,    make_probe_reproject,
      make_probe_planar,  make_probe_map,    make_field,
      make_occlusion,     make_rain_ripples, make_rain_streaks,
      make_rain_cylinder, make_rain_depth,   make_rain_outline,
      make_build,         make_power,        make_f0};
  return makers;
}

}  // namespace pbrbake::cli
