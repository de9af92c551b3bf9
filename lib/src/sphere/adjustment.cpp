#include "sphere/adjustment.h"

#include <algorithm>
#include <cfloat>
#include <utility>

#include "core/colour.h"
#include "core/maths.h"
#include "core/report.h"

namespace pbrbake {
namespace {

constexpr double max_stops = 100;

std::pair<double, double> sine_cosine(double degrees) {
  const double radians = std::fmod(degrees, 360) * pi / 180;
  if (std::fmod(degrees, 90) != 0) return {maths::sin(radians), maths::cos(radians)};
  return {std::round(maths::sin(radians)), std::round(maths::cos(radians))};
}

}  // namespace

void check_adjustment(const Adjustment& adjustment) {
  for (const double angle :
       {adjustment.yaw_degrees, adjustment.pitch_degrees, adjustment.roll_degrees}) {
    if (!std::isfinite(angle))
      fail(Fault::bad_option, "<rotate> has the angle {}, but needs degrees", angle);
  }
  if (!(std::abs(adjustment.exposure_stops) <= max_stops)) {
    fail(Fault::bad_option, "<exposure> is {}, but must be within {} stops of 0",
         adjustment.exposure_stops, max_stops);
  }
}

Mat3 source_from_result(const Adjustment& adjustment) {
  const auto [sy, cy] = sine_cosine(adjustment.yaw_degrees);
  const auto [sp, cp] = sine_cosine(adjustment.pitch_degrees);
  const auto [sr, cr] = sine_cosine(adjustment.roll_degrees);
  const Mat3 yaw{.x = {cy, 0, -sy}, .z = {sy, 0, cy}};
  const Mat3 pitch{.y = {0, cp, -sp}, .z = {0, sp, cp}};
  const Mat3 roll{.x = {cr, sr, 0}, .y = {-sr, cr, 0}};
  const Mat3 mirror{.x = {adjustment.mirror ? -1.0 : 1.0, 0, 0}};
  return transposed(yaw * pitch * roll * mirror);
}

Adjustment one_after_another(const Adjustment& first, const Adjustment& second) {
  Adjustment both{.mirror = first.mirror != second.mirror,
                  .exposure_stops = first.exposure_stops + second.exposure_stops};
  const Mat3 turn =
      transposed(source_from_result(first) * source_from_result(second)) * source_from_result(both);
  const auto degrees = [](double y, double x) { return maths::atan2(y, x) / pi * 180; };
  const double level = maths::hypot(turn.z.x, turn.z.z);
  both.pitch_degrees = degrees(turn.z.y, level);
  if (level < 1e-8) {  // Looking straight up or down, roll is just more yaw.
    both.yaw_degrees = degrees(-turn.x.z, turn.x.x);
  } else {
    both.yaw_degrees = degrees(turn.z.x, turn.z.z);
    both.roll_degrees = degrees(turn.x.y, turn.y.y);
  }
  return both;
}

void expose(Image& image, double stops) {
  if (stops == 0) return;
  const auto gain = static_cast<float>(maths::exp2(stops));
  const std::span<float> values = image.values();
  for (std::size_t texel = 0; texel < values.size(); texel += image.channels()) {
    for (float& value : values.subspan(texel, colour_channels(image.channels()))) {
      value = std::min(value * gain, FLT_MAX);
    }
  }
}

}  // namespace pbrbake
