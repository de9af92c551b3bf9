#include "shading/lod.h"

#include "core/maths.h"

#include <algorithm>
#include <cmath>

namespace pbrbake {

float ChainScale::lod(float smoothness) const {
  const float r = 1 - smoothness;
  const auto last = static_cast<float>(levels - 1);
  if (!is_ggx() && recipe.power_drop) {
    const auto [first, drop] = *recipe.power_drop;
    return drop < 1 ? static_cast<float>(maths::log(power(smoothness) / first) / maths::log(drop))
                    : 0;
  }
  switch (is_ggx() ? recipe.ramp : Ramp::linear) {
    case Ramp::filament:
      return last * r * (2 - r);
    case Ramp::unity:
      return 6 * r * (1.7F - 0.7F * r);
    case Ramp::babylon:
      return 0.8F * maths::log2(std::max(static_cast<float>(size) * r * r, 1.0F));
    case Ramp::cubeuv:
      return maths::log2(static_cast<float>(size)) -
             (r < 0.21F  ? -2 * maths::log2(1.16F * std::max(r, 1e-4F))
              : r < 0.4F ? 4 - (r - 0.21F) / 0.095F
              : r < 0.8F ? 2 - (r - 0.4F) * 7.5F
                         : -1 - (r - 0.8F) * 5);
    case Ramp::playcanvas:
      return 5 * r;
    default:
      return last * r;
  }
}

float ChainScale::power(float smoothness) const {
  if (is_ggx()) {
    const float alpha = (1 - smoothness) * (1 - smoothness);
    return 2 / std::max(alpha * alpha, 4e-6F) - 2;
  }
  const Recipe range = recipe.power_drop ? Recipe{} : recipe;
  return maths::exp2(static_cast<float>(range.gloss_scale * smoothness + range.gloss_bias));
}

}  // namespace pbrbake
