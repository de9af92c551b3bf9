#include <algorithm>

#include "core/maths.h"
#include "core/option_ranges.h"
#include "core/parallel.h"
#include "core/vector.h"
#include "pbrbake/bokeh.h"

namespace pbrbake {

Texture aperture_texture(const Aperture& aperture, const Context& context) {
  check_range("<size>", aperture.size, aperture_sizes);
  check_range("<blades>", aperture.blades, blade_counts);
  check_range("<curvature>", aperture.curvature, zero_to_one);
  check_range("<rotation>", aperture.rotation, aperture_rotations);
  check_range("<rim>", aperture.rim, rim_strengths);
  // In units of the corners' distance from the middle.
  const double half_angle = pi / aperture.blades;
  const double half_side = maths::sin(half_angle);
  const double arc_radius = 1 / std::max(aperture.curvature, 1e-6);
  const double arc_centre =
      maths::cos(half_angle) - std::sqrt(arc_radius * arc_radius - half_side * half_side);
  const double texel = 2.0 / aperture.size;

  Texture texture{.usage = Usage::data};
  Image& image = texture.levels.emplace_back(aperture.size, aperture.size, 1);
  parallel_texels(context, aperture.size, aperture.size, [&](int x, int y) {
    const double left = 1 - (x + 0.5) * texel;
    const double up = 1 - (y + 0.5) * texel;
    const double away = maths::hypot(left, up);
    const double from_blade = std::remainder(
        maths::atan2(left, up) - aperture.rotation * pi / 180 - half_angle, 2 * half_angle);
    const double inside = arc_radius - maths::hypot(away * maths::cos(from_blade) - arc_centre,
                                                    away * maths::sin(from_blade));
    const double outwards = std::clamp(1 - inside / (arc_radius + arc_centre), 0.0, 1.0);
    *image.texel(x, y) =
        static_cast<float>(std::clamp(0.5 + inside / texel, 0.0, 1.0) *
                           (1 + aperture.rim * maths::pow(outwards, 6)) / (1 + aperture.rim));
  });
  return texture;
}

}  // namespace pbrbake
