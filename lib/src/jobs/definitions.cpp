#include "jobs/definition.h"

namespace pbrbake {

// Each is in the file of its command.
Definition define_prefilter(), define_irradiance(), define_brdf_table(), define_convert(),
    define_compress(), define_assemble(), define_info(), define_compare(), define_lint(),
    define_wet(), define_material(), define_calibrate(), define_sky(), define_grade(),
    define_chart(), define_preview(), define_probe_weights(), define_probe_mix(),
    define_probe_array(), define_probe_reproject(), define_probe_planar(), define_probe_map(),
    define_capture(), define_lightmap(), define_field(), define_occlusion(), define_rain_ripples(),
    define_rain_streaks(), define_rain_cylinder(), define_rain_depth(), define_rain_outline(),
    define_bokeh(), define_hair(), define_power(), define_f0();

const std::vector<Definition>& job_definitions() {
  static const std::vector<Definition> all = {
      define_prefilter(),     define_irradiance(), define_brdf_table(),   define_convert(),
      define_compress(),      define_assemble(),   define_info(),         define_compare(),
      define_lint(),          define_wet(),        define_material(),     define_calibrate(),
      define_sky(),           define_grade(),      define_chart(),        define_preview(),
      define_probe_weights(), define_probe_mix(),  define_probe_array(),  define_probe_reproject(),
      define_probe_planar(),  define_probe_map(),  define_capture(),      define_lightmap(),
      define_field(),         define_occlusion(),  define_rain_ripples(), define_rain_streaks(),
      define_rain_cylinder(), define_rain_depth(), define_rain_outline(), define_bokeh(),
      define_hair(),          define_power(),      define_f0(),
  };
  return all;
}

}  // namespace pbrbake
