#include "lint/range.h"

namespace pbrbake {
namespace {

/// Beyond this gain a dark texel's colour is mostly noise, and the rest is made up with grey.
constexpr float most_gain = 8;

/// Takes the code of a texel to the one that it should have.
class Easing {
 public:
  Easing(const Range& range, double worst, double margin)
      : inwards_(range.side == Mark::too_dark ? 1 : -1), worst_(std::clamp(worst, 0.0, 255.0)) {
    const auto [near, far] =
        inwards_ > 0 ? range.allowed : std::array{range.allowed[1], range.allowed[0]};
    limit_ = near + inwards_ * margin;
    deficit_ = inwards_ * (limit_ - worst_);
    span_ = std::max(deficit_, std::min(3 * deficit_, inwards_ * (far - worst_)));
  }

  /// A parabola from the limit, with a third of the slope, that joins the identity smoothly.
  double operator()(double code) const {
    const double t = std::max(inwards_ * (code - worst_) / span_, 0.0);
    return t < 1 ? limit_ + inwards_ * (span_ - deficit_) * (t + t * t) / 2 : code;
  }

 private:
  double inwards_;
  double worst_;
  double limit_ = 0;
  double deficit_ = 0;
  double span_ = 0;
};

/// The same hue, with another luminance or brightest channel.
Float4 with_measure(const Range& range, Float4 rgb, float wanted) {
  rgb = max4(rgb, Float4{});
  if (const float peak = max3(rgb); peak > 0)
    rgb *= std::min({wanted / range.measure(rgb), most_gain, 1 / peak});
  const float reached = range.measure(rgb);
  return reached < wanted ? rgb + (splat(1) - rgb) * ((wanted - reached) / (1 - reached)) : rgb;
}

/// How much of a correction a texel gets. Blends get their share, so that no fringe shows.
double weight_at(const Range& range, const ClassifiedMaterial& surface, Size grid, int x, int y) {
  const std::uint8_t kind = range.kinds.at(grid, x, y);
  if (range.covers(kind)) return 1;
  if (kind < Kind::blend || range.view != surface.albedo) return 0;
  const auto [low, high] = surface.metal_bounds;
  const double metal =
      std::clamp(1.0 * (surface.metal_codes.at(grid, x, y) - low) / (high - low), 0.0, 1.0);
  return range.kind == Kind::metal ? metal : 1 - metal;
}

}  // namespace

void ease_into(const Range& range, double worst, const ClassifiedMaterial& surface,
               const Raster& raster) {
  // For rounding, and for what JPEG does to a texel at its best quality.
  const double margin = raster.container == "jpeg" ? 2.5 : 0.6;
  const Limits& limits = surface.limits;
  // Room is made for faults of a modest size only, or one stray texel would move all the others.
  const Easing easing(range,
                      std::clamp(worst, range.allowed[0] - limits.fix_move_max,
                                 range.allowed[1] + limits.fix_move_max),
                      margin);
  // An F0 between the ranges goes to the one that the albedo speaks for, or else to the nearer.
  const auto settle = [&](double code, Float4 albedo) {
    constexpr double detail = 0.1;
    const bool metal = surface.albedo != nullptr
                           ? artist_code(luminance(albedo)) < limits.metal_albedo_max
                           : 2 * code > limits.specular_max + limits.metal_min;
    return metal ? limits.metal_min + margin + detail * (code - limits.specular_max)
                 : limits.specular_max - margin - detail * (limits.metal_min - code);
  };
  const Size grid = range.view->size();
  range.view->for_each_row(grid, surface.context, [&](int y, std::span<const Float4> before) {
    std::vector<Float4> albedo(range.side == Mark::other ? grid.width : 0);
    if (!albedo.empty() && surface.albedo != nullptr) surface.albedo->read(grid, y, albedo.data());
    std::vector<Float4> after(before.begin(), before.end());
    for (int x = 0; x < grid.width; ++x) {
      const double weight = weight_at(range, surface, grid, x, y);
      if (weight == 0) continue;
      const double code = 255 * srgb_encode(range.measure(before[x]));
      const double wanted = std::lerp(
          code, range.side == Mark::other ? settle(code, albedo[x]) : easing(code), weight);
      if (wanted == code || !std::isfinite(code)) continue;
      after[x] = with_measure(
          range, before[x], static_cast<float>(srgb_decode(std::clamp(wanted, 0.0, 255.0) / 255)));
    }
    range.view->write(raster, y, before.data(), after.data());
  });
}

void replace_non_finite(const Raster& raster) {
  const std::span values(static_cast<float*>(raster.memory.get()),
                         raster.row_values() * raster.height);
  for (int c = 0; c < raster.channels; ++c) {
    float last = 0.5F;
    for (std::size_t at = c; at < values.size(); at += raster.channels) {
      if (std::isfinite(values[at])) last = values[at];
      values[at] = last;
    }
  }
}

}  // namespace pbrbake
