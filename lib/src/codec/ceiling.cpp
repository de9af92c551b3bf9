#include "codec/ceiling.h"

#include <atomic>

#include "core/colour.h"
#include "core/parallel.h"
#include "core/report.h"
#include "sphere/edges.h"
#include "sphere/octahedron.h"
#include "sphere/statistics.h"

namespace pbrbake {
namespace {

/// The rest of `light_tolerance` is left for the format's rounding.
constexpr double most_lost = light_tolerance / 2;
/// Values this little above the ceiling come from rounding, as in a resampled white.
constexpr float ceiling_slack = 1.002F;

bool level_exceeds(const Image& image, float ceiling, const Context& context) {
  std::atomic<bool> found = false;
  parallel_rows(context, image.width(), image.height(), [&](int first, int end) {
    int above = 0;  // Nearly always nothing is, and this loop is vectorised.
    for (const float value : std::span(image.texel(0, first), image.texel(0, end)))
      above |= value > ceiling ? 1 : 0;
    if (above != 0) found = true;
  });
  // That may have been alpha.
  return found && (!has_alpha(image.channels()) ||
                   std::ranges::max(measure(Shape::flat, image, context).max) > ceiling);
}

bool keeps_light(const Spill& spilt) {
  return spilt.worst_lost <= most_lost && spilt.turn_degrees <= most_turn_degrees;
}

/// Returns the worst figures of the level's layers. It stops at one that does not keep its light.
Spill spill_level(const TextureView& texture, int level, Image& image, Float4 ceiling) {
  Spill worst;
  for (const TexelSpace& space : spaces_of(texture, level)) {
    const Spill one = spill(*texture.levels[level], image, space, ceiling);
    if (!keeps_light(one)) return one;
    worst = {std::max(worst.moved, one.moved), std::max(worst.lost, one.lost),
             std::max(worst.worst_lost, one.worst_lost)};
  }
  // Texels that an edge fix-up made equal must stay so.
  if (const Edge edge = texture.recipe.value_or(Recipe{}).edge;
      edge != Edge::none && texture.layers == 0) {
    if (texture.shape == Shape::cube) join_faces(image, edge, 1);
    if (texture.octahedral) join_octahedral_edges(image);
  }
  return worst;
}

[[noreturn]] void refuse_light(const TextureView& texture, int level, const Spill& spilt,
                               const Ceiling& ceiling) {
  const bool sky = spaces_of(texture, level)[0][0].kind != TexelPatch::Kind::flat;
  const std::string light =
      texture.count() > 1 ? fmt::format("the light of level {}", level) : "the light";
  const std::string cause =
      spilt.worst_lost > most_lost
          ? fmt::format("{:.3g} % of {} finds no room {}", 100 * spilt.lost, light,
                        sky ? fmt::format("within {} degrees", spill_reach_degrees) : "nearby")
          : fmt::format("making room would turn {} by {:.1f} degrees", light, spilt.turn_degrees);
  fail(Fault::does_not_fit,
       "{} holds nothing above {:g}, and {}.\n{}Write a format of floats ({}), or pass <clip> to "
       "cut that light off.",
       ceiling.holder, ceiling.most, cause,
       sky ? phrase("prefilter and convert take a small sun or lamps out with <extract-lights=N>, "
                    "and make room with a lower <exposure>.\n")
           : "",
       ceiling.floats);
}

void warn_of_clipping(const FittedTexture& fitted, const Ceiling& ceiling, const Context& context) {
  std::string losses;
  for (int level = 0; level < fitted.view.count(); ++level) {
    const double lost = fitted.light_lost[level];
    if (lost == 0) continue;
    losses += fmt::format("{}{:.3g} %", losses.empty() ? "" : ", ", 100 * lost);
    if (fitted.view.count() > 1) losses += fmt::format(" in level {}", level);
  }
  if (losses.empty()) return;
  warn(context, "light-clipped", "{} holds nothing above {:g}, so light is lost: {}.",
       ceiling.holder, ceiling.most, losses);
}

}  // namespace

bool exceeds(const TextureView& texture, float ceiling, const Context& context) {
  return std::ranges::any_of(
      texture.levels, [&](const Image* level) { return level_exceeds(*level, ceiling, context); });
}

FittedTexture fit_under(const TextureView& texture, Float4 ceiling, bool clip,
                        const Context& context) {
  FittedTexture fitted{texture, std::vector<double>(texture.count()),
                       std::vector<double>(texture.count())};
  const float lowest = -max3(-ceiling) * ceiling_slack;
  for (int level = 0; level < texture.count() && !fitted.failure; ++level) {
    if (!level_exceeds(*texture.levels[level], lowest, context)) continue;
    if (clip) {
      fitted.light_lost[level] = share_above(texture, level, ceiling, context);
    } else if (texture.usage != Usage::colour) {
      fitted.failure = {level, {}};
    } else {
      Image& image = fitted.changed.emplace_back(*texture.levels[level]);
      const Spill spilt = spill_level(texture, level, image, ceiling);
      if (!keeps_light(spilt)) fitted.failure = {level, spilt};
      fitted.view.levels[level] = &image;
      fitted.light_lost[level] = spilt.lost;
      fitted.light_moved[level] = spilt.moved;
      fitted.worst_lost = std::max(fitted.worst_lost, spilt.worst_lost);
    }
  }
  return fitted;
}

void report_fit(const FittedTexture& fitted, const Ceiling& ceiling, bool clip,
                const Context& context) {
  if (clip) warn_of_clipping(fitted, ceiling, context);
  if (!fitted.failure) return;
  if (fitted.view.usage == Usage::colour)
    refuse_light(fitted.view, fitted.failure->first, fitted.failure->second, ceiling);
  fail(Fault::does_not_fit,
       "{} holds nothing above {:g}, and the data does.\nWrite a format of floats ({}), or pass "
       "<clip> to cut those values off.",
       ceiling.holder, ceiling.most, ceiling.floats);
}

}  // namespace pbrbake
