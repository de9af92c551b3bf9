#include "filter/ramp.h"

#include <algorithm>
#include <cmath>

#include "core/maths.h"
#include "core/report.h"
#include "filter/kernel.h"
#include "sphere/levels.h"

namespace pbrbake {
namespace {

// A lobe this sharp is a third of a milliradian wide, about a texel of the largest panorama.
constexpr double max_power = 1e7;

/// three.js numbers its levels by the logarithm of their size, and goes on to −2.
double cubeuv_roughness(int number) {
  constexpr std::array roughest = {1.0, 0.8, 0.8 - 0.4 / 3, 0.4 + 0.4 / 3, 0.4, 0.305, 0.21};
  return number > 4 ? maths::exp2(-number / 2.0) / 1.16 : roughest.at(std::max(number + 2, 0));
}

/// `t` runs from 0 at level 0 to 1 at the last. Each ramp inverts its engine's choice of level.
double ramp_roughness(Ramp ramp, int level, double t, int size) {
  switch (ramp) {
    case Ramp::filament:
      return 1 - std::sqrt(1 - t);
    case Ramp::unity:
      return level >= 6 ? 1 : (1.7 - std::sqrt(2.89 - 2.8 * level / 6)) / 1.4;
    case Ramp::babylon:
      return std::sqrt(std::min(1.0, maths::exp2(level / 0.8) / size));
    case Ramp::cubeuv:
      return cubeuv_roughness(full_level_count(size) - 1 - level);
    case Ramp::playcanvas:
      return std::min(1.0, level / 5.5);
    case Ramp::linear:
      break;
  }
  return t;
}

double specular_power(const Recipe& recipe, int level, double t) {
  const std::optional<PowerDrop>& chain = recipe.power_drop;
  if (chain && !(chain->drop > 0 && chain->drop <= 1)) {
    fail(Fault::bad_option, "<drop> is {}, but must be above 0 and at most 1", chain->drop);
  }
  if (!chain && recipe.gloss_scale < 0) {
    fail(Fault::bad_option, "<gloss-scale> is {}, but cannot be negative", recipe.gloss_scale);
  }
  const double power = chain ? chain->power * maths::pow(chain->drop, level)
                             : maths::exp2(recipe.gloss_scale * (1 - t) + recipe.gloss_bias);
  if (!(power > 0 && power <= max_power)) {
    fail(Fault::bad_option,
         "level {} would have the power {:g}, but it must be above 0 and at most {:.0f}.\nChange "
         "{}.",
         level, power, max_power,
         chain ? phrase("<power> or <drop>") : phrase("<gloss-scale> or <gloss-bias>"));
  }
  return power;
}

}  // namespace

std::vector<LevelGloss> level_gloss(const Recipe& recipe, int size, int levels) {
  if (size < 1 || levels < 1 || levels > full_level_count(size)) {
    fail(Fault::bad_option, "<levels> is {}, but a cube of size {} has from 1 to {}", levels, size,
         full_level_count(size));
  }
  return gloss_of_levels(recipe, size, levels);
}

std::vector<LevelGloss> gloss_of_levels(const Recipe& recipe, int size, int levels) {
  std::vector<LevelGloss> gloss(levels);
  for (int level = 0; level < levels; ++level) {
    const double t = level == 0 ? 0 : level / (levels - 1.0);
    if (level == 0 && (recipe.sharp_base || has_roughness(recipe.lobe))) continue;
    if (has_roughness(recipe.lobe)) {
      gloss[level].roughness = ramp_roughness(recipe.ramp, level, t, size);
    } else {
      gloss[level].power = specular_power(recipe, level, t);
    }
  }
  // Sheen is no mirror at roughness 0. Its lobe is then a ring of no width, which holds no light.
  if (recipe.lobe == Lobe::charlie && !recipe.sharp_base && levels > 0)
    gloss[0].roughness = levels > 1 ? gloss[1].roughness : 1;
  return gloss;
}

}  // namespace pbrbake
