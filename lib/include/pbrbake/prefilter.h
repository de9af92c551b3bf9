#pragma once

#include <vector>

#include "pbrbake/context.h"
#include "pbrbake/environment.h"
#include "pbrbake/recipe.h"
#include "pbrbake/texture.h"

namespace pbrbake {

struct PrefilterOptions {
  /// Texels along a face of level 0: a power of two up to 8192.
  int size = 128;
  /// 0 goes down to 1×1.
  int levels = 0;
  Recipe recipe{};
  Adjustment adjustment{};
  /// Sums every source texel in double precision. A reference: hundreds of times slower.
  bool exact = false;
};

/// Cubes of halving size, each blurrier than the last.
struct MipChain {
  std::vector<Cubemap> levels{};
  Recipe recipe{};
};

/// Convolves `source` with one lobe per level. Light is conserved and nothing is clamped.
/// Throws Error for options out of range, and for a source with negative or non-finite texels.
[[nodiscard]] MipChain prefilter(const Environment& source, const PrefilterOptions& options,
                                 const Context& context = {});

/// For `compare`, `statistics` and the like.
[[nodiscard]] Texture to_texture(MipChain chain);

/// What one level stands for. Exactly one of the two is set, or neither for a perfect mirror.
struct LevelGloss {
  std::optional<double> power{};      ///< Specular power, before a Blinn lobe divides it by 4.
  std::optional<double> roughness{};  ///< Perceptual roughness: α is its square.
};

/// The gloss of each level of a chain with this recipe, base size and number of levels.
[[nodiscard]] std::vector<LevelGloss> level_gloss(const Recipe& recipe, int size, int levels);

}  // namespace pbrbake
