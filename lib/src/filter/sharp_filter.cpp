#include "filter/sharp_filter.h"

#include <algorithm>

#include "core/maths.h"

namespace pbrbake {
namespace {

// From this exponent on, the series in sharp_sum.cpp hold.
constexpr double least_exponent = 5000;
// The light beyond the reach adds less than this share of the floor.
constexpr double beyond_reach = 3e-4;
// A row is taken as having one width. That fails within this many of its own heights of a pole, or
// within this many of the lobe's widths if that is nearer.
constexpr double polar_rows = 30;
constexpr double polar_widths = 100;
// Longitude is taken as small, which fails within this many of the lobe's widths of a pole.
constexpr double least_polar_widths = 40;
// For each texel of the result, the tree takes about as long as this many texels of the source do
// here, times the square of the result's spacing in the lobe's widths; up to a limit.
constexpr double tree_cost = 170;
constexpr double most_tree_cost = 2000;
constexpr double usual_contrast = 1e5;

double reach_of(const Kernel& kernel, double contrast) {
  return kernel.width() * std::sqrt(2 * maths::log(std::max(contrast, 100.0) / beyond_reach));
}

}  // namespace

bool SharpFilter::suits(const Grid& source, const Kernel& kernel, int size) {
  if (source.is_cube() || kernel.family != &cosine_family || kernel.sharpness < least_exponent)
    return false;
  const double across = 2 * reach_of(kernel, usual_contrast);
  const double texels = (across / source.step_x() + 1.5) * (across / source.step_y() + 1.5);
  const double spacing = 2 / (size * kernel.width());
  return texels < std::clamp(tree_cost * spacing * spacing, tree_cost / 4, most_tree_cost);
}

SharpFilter::SharpFilter(const Image& panorama, const Kernel& kernel, double contrast)
    : panorama_(&panorama),
      source_(Shape::panorama, panorama),
      kernel_(kernel),
      reach_(reach_of(kernel, contrast)),
      sum_(choose_sharp_sum()) {}

bool SharpFilter::fill(const LevelGrid& level, const Mat3& source_from_result, TileArea area,
                       TileColours& colours) const {
  const double step_x = source_.step_x();
  const double step_y = source_.step_y();
  const double polar = std::max(std::min(polar_rows * step_y, polar_widths * kernel_.width()),
                                least_polar_widths * kernel_.width());
  Footprints around{.step_x = static_cast<float>(step_x),
                    .step_y = static_cast<float>(step_y),
                    .per_width = static_cast<float>(std::sqrt(kernel_.sharpness))};
  for (int i = 0; i < tile_points; ++i) {
    const Vec3 place = area.place(i, level.centres, level.edge);
    const Vec3 direction = source_from_result * level.direction(area.face, place.x, place.y);
    const double sine = std::sqrt(direction.x * direction.x + direction.z * direction.z);
    const double colatitude = maths::atan2(sine, direction.y);
    if (std::min(colatitude, pi - colatitude) < polar) return false;
    const double longitude = pi + maths::atan2(direction.x, direction.z);
    const double across = reach_ / (sine - reach_);
    // Both are positive, so that a cast rounds them down.
    const double x = longitude / step_x + source_.width();
    const double y = colatitude / step_y;
    const auto left = static_cast<int>(x - across / step_x);
    const auto top = static_cast<int>(y - reach_ / step_y);
    around.columns = std::max(around.columns, static_cast<int>(x + across / step_x) + 1 - left);
    around.rows = std::max(around.rows, static_cast<int>(y + reach_ / step_y) + 1 - top);
    around.first_column[i] = left % source_.width();
    around.first_row[i] = top;
    around.left[i] = static_cast<float>((left - x) * step_x);
    around.top[i] = static_cast<float>((top - y) * step_y);
    around.sine[i] = static_cast<float>(sine);
    around.cosine[i] = static_cast<float>(direction.y);
  }
  sum_(*panorama_, around, colours);
  return true;
}

}  // namespace pbrbake
