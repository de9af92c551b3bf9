#pragma once

#include "pbrbake/recipe.h"

namespace pbrbake {

/// Which level of a chain holds which gloss.
struct ChainScale {
  Recipe recipe{};
  int size = 1;
  int levels = 1;

  [[nodiscard]] bool is_ggx() const { return recipe.lobe == Lobe::ggx; }
  /// May lie outside the chain. With GGX, smoothness is one less the roughness.
  [[nodiscard]] float lod(float smoothness) const;
  /// The Blinn power for direct light that goes with the chain.
  [[nodiscard]] float power(float smoothness) const;
};

}  // namespace pbrbake
